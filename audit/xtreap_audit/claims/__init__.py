"""The audit of someone else's queue, against the amortized claim that it makes."""
