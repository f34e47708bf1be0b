"""Machines for operations whose times are known."""

import heapq

import numpy as np

from bhfsp.instances.ticks import Array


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


def latest_departures(
    start: Array, end: Array, onward: Array, machine: Array | None, machines: int, tolerance: float
) -> tuple[Array, Array]:
    """Machines and departures before a buffer, such that the buffer is used as little as can be.

    A job stays on its machine until it starts `onward`, or until another job needs the machine.
    """
    departure, assigned = np.maximum(end, onward), np.zeros(len(start), np.int64)
    holder: dict[int, int] = {}

    def cost(candidate: int, now: float) -> tuple[bool, float]:
        held = holder.get(candidate)
        return (False, -np.inf) if held is None else (end[held] > now + tolerance, departure[held])

    for index in np.lexsort(
        (onward, end, np.where(end - start <= tolerance, start - tolerance, start))
    ).tolist():
        now = start[index]
        if machine is None:
            assigned[index] = min(range(min(machines, len(holder) + 1)), key=lambda m: cost(m, now))
        else:
            assigned[index] = machine[index]
        if (held := holder.get(assigned[index])) is not None:
            departure[held] = max(end[held], min(departure[held], now))
        holder[assigned[index]] = index
    return assigned, departure
