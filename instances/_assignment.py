"""Machines for operations whose times are known."""

import heapq

import numpy as np

from bhfsp.instances._ticks import Array


def assign_stage(start: Array, departure: Array, machines: int, tolerance: float = 0) -> Array:
    """Machines from 0 for one stage's stays, without overlap wherever that is possible.

    Each stay, in order of start, takes the machine that is free first.
    """
    # A stay of no length goes before another that starts with it.
    moment = np.where(departure - start <= tolerance, start - tolerance, start)
    free, assigned = (
        [(-np.inf, machine) for machine in range(machines)],
        np.empty(len(start), np.int64),
    )
    order = np.lexsort((departure, moment))
    for index, leaves in zip(order.tolist(), departure[order].tolist(), strict=True):
        held_until, assigned[index] = _, machine = free[0]
        heapq.heapreplace(free, (max(held_until, leaves), machine))
    return assigned
