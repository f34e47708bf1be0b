"""Kernels that only other kernels may call, compiled once more so that tests can."""

import numba

from bhfsp.heuristics import _line, _moves

play, price, propose, swap_pass = (
    numba.njit(kernel.py_func, _nrt=False)
    for kernel in (_line.play, _line.price, _line.propose, _moves.swap_pass)
)
