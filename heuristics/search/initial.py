"""Where the search begins."""

from dataclasses import replace

import numpy as np

from bhfsp.heuristics.decoders import MAX_VECTOR_MACHINES, bottleneck_of
from bhfsp.heuristics.search.profile import machine_weights
from bhfsp.instances import Array, Problem
from bhfsp.solving import UNLIMITED, Budget

_CANDIDATES = 64  # for each place, in profile fitting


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


def first_orders(problem: Problem, budget: Budget) -> list[Array]:
    """To choose from, by simple rules. They need no code to be compiled for the line's shape."""
    objective, work, release = problem.objective, problem.times.sum(axis=1), problem.release
    if not objective.is_sum:
        slope = problem.times @ np.arange(problem.num_stages - 1, -problem.num_stages, -2)
        keys = np.arange(len(work)), -work, work, slope
        orders = [first_order(problem), *(np.lexsort((key, release)) for key in keys)]
        orders += [profile_fitting(problem, orders[0], budget)] if problem.is_plain else []
        return [order.astype(np.int64) for order in orders]
    due, ratio = np.maximum(objective.due, release + work), work / (objective.weights + 1e-9)
    ranks = [np.argsort(np.argsort(key, kind="stable")) for key in (due, ratio, release)]
    mixes = (1, 0, 0), (0, 1, 0), (1, 1, 0), (1, 1, 1), (0, 1, 2), (1, 0, 2), (1, 1, 8)
    return [np.argsort(np.dot(mix, ranks), kind="stable").astype(np.int64) for mix in mixes]


def profile_fitting(problem: Problem, order: Array, budget: Budget) -> Array:
    """Each next job is the one, of the next few, that leaves machines idle or blocked the least.

    When the budget ends, the rest keep their order.
    """
    machines, stages, order = problem.usable_machines, np.arange(problem.num_stages), order.copy()
    weights, work = machine_weights(problem), problem.times.cumsum(axis=1)
    credits = problem.times @ weights
    free = np.where(np.arange(machines.max()) < machines[:, None], 0, UNLIMITED)
    earliest = np.zeros(len(stages) + 1, np.int64)  # past the last stage, nothing holds a job up
    for place in range(1, len(order)):
        earliest[:-1] = free.min(axis=1)
        jobs = order[place - 1 : place - 1 + (_CANDIDATES if place > 1 else 1)]
        done = work[jobs]
        waited = np.maximum.accumulate(np.maximum(earliest[1:] - done, earliest[0]), axis=1)
        best = int(np.argmin((done + waited - earliest[0]) @ weights - credits[jobs]))
        free[stages, free.argmin(axis=1)] = done[best] + waited[best]
        jobs[0], jobs[best] = jobs[best], jobs[0]
        if not budget.remaining:
            break
    return order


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
