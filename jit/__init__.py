"""Compilation: cached numba kernels, and a tracer that generates vector code."""

from bhfsp.jit.kernels import Call, copy, entry, inline, kernel
from bhfsp.jit.lookups import Lookup, aligned_rows, can_gather, gathered, one_of_three
from bhfsp.jit.primitives import call, call_bound, peek, swap_atomically, traced
from bhfsp.jit.rng import below, new_rng, shuffle, uniform
from bhfsp.jit.running import compile_ahead, ready, run, run_to_the_end, stop_flag, stopped
from bhfsp.jit.target import register_bits
from bhfsp.jit.tracing import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    compile_traced,
    maximum,
    minimum,
    where,
)

__all__ = [
    "Call",
    "Function",
    "Lookup",
    "Memory",
    "Value",
    "Variables",
    "aligned_rows",
    "below",
    "call",
    "call_bound",
    "can_gather",
    "capped_sum",
    "compile_ahead",
    "compile_traced",
    "copy",
    "entry",
    "gathered",
    "inline",
    "kernel",
    "maximum",
    "minimum",
    "new_rng",
    "one_of_three",
    "peek",
    "ready",
    "register_bits",
    "run",
    "run_to_the_end",
    "shuffle",
    "stop_flag",
    "stopped",
    "swap_atomically",
    "traced",
    "uniform",
    "where",
]
