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
    return np.lexsort((place, problem.release)).astype(np.int64)


def first_orders(problem: Problem) -> list[Array]:
    """To choose from. Under a sum, they go by simple rules."""
    objective, work, release = problem.objective, problem.times.sum(axis=1), problem.release
    if not objective.is_sum:
        return [first_order(problem)]
    due, ratio = np.maximum(objective.due, release + work), work / (objective.weights + 1e-9)
    ranks = [np.argsort(np.argsort(key, kind="stable")) for key in (due, ratio, release)]
    mixes = (1, 0, 0), (0, 1, 0), (1, 1, 0), (1, 1, 1), (0, 1, 2), (1, 0, 2), (1, 1, 8)
    return [np.argsort(np.dot(mix, ranks), kind="stable").astype(np.int64) for mix in mixes]


def with_modest_buffers(problem: Problem) -> Problem:
    """Leaves some places of vast buffers unused, if that lets the line run on the vector path.

    A schedule that needs fewer places is feasible with more.
    """
    machines, is_buffer = problem.usable_machines, ~problem.times.any(axis=0)
    if not problem.is_plain:
        is_buffer = np.isin(np.arange(problem.num_stages), problem.buffer_stages)
    for places in range(MAX_VECTOR_MACHINES, 3, -1):
        capped = np.where(is_buffer, np.minimum(machines, places), machines)
        if capped.sum() <= MAX_VECTOR_MACHINES:
            return replace(problem, machines=tuple(capped.tolist()))
    return problem
