"""Proves each kernel's contract for all lengths, from the kernel's source, with Z3."""
