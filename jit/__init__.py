"""Compilation: cached numba kernels, and vector code generated for one line's shape."""
