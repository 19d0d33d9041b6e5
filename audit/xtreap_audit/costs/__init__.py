"""The one ledger: it holds each cost against its bound, and keeps the history."""
