"""Tests of the auditor itself: it must flag costly faults, and raise no false alarm."""
