"""Where the search begins."""

from dataclasses import replace

import numpy as np

from bhfsp.heuristics.decoders import MAX_VECTOR_MACHINES, bottleneck_of
from bhfsp.instances import Array, Problem


def first_order(problem: Problem) -> Array:
    """The jobs that reach the bottleneck soonest go first, and those that leave it soonest last.

    That matters in a long sequence, in which a beam takes no job far.
    """
    times, stage = problem.times, bottleneck_of(problem).stage
    few, place = min(24, len(times) // 3), np.zeros(len(times))
    place[np.argsort(times[:, stage + 1 :].sum(axis=1), kind="stable")[:few]] = np.arange(
        few, 0, -1
    )
    place[np.argsort(times[:, :stage].sum(axis=1), kind="stable")[:few]] = np.arange(-few, 0)
    return np.argsort(place, kind="stable").astype(np.int64)


def with_modest_buffers(problem: Problem) -> Problem:
    """Leaves some places of vast buffers unused, if that lets the line run on the vector path.

    A schedule that needs fewer places is feasible with more.
    """
    machines, is_buffer = problem.usable_machines, ~problem.times.any(axis=0)
    for places in range(MAX_VECTOR_MACHINES, 3, -1):
        capped = np.where(is_buffer, np.minimum(machines, places), machines)
        if capped.sum() <= MAX_VECTOR_MACHINES:
            return replace(problem, machines=tuple(capped.tolist()))
    return problem
