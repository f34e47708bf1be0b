"""Decoders, the paper's heuristics and our own search, in numba."""
