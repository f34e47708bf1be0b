"""The load bound, and its like for the sums."""

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.solving import Bound


def load_bound(problem: Problem) -> Bound:
    """On the problem's objective."""
    return _bound_on_a_sum(problem) if problem.objective.is_sum else makespan_bound(problem)


def makespan_bound(problem: Problem) -> Bound:
    """The longest job, or a stage's work plus its m least heads and m least tails, over m."""
    longest = Bound(int((problem.release + problem.times.sum(axis=1)).max()), "longest job")
    load = max(stage_loads(problem))
    return Bound(load, "load bound") if load > longest.ticks else longest


def stage_loads(problem: Problem) -> list[int]:
    loads, heads, tails = [], problem.release, problem.times.sum(axis=1)
    for stage, machines in enumerate(problem.usable_machines.tolist()):
        work, visits = problem.times[:, stage], problem.visits[:, stage]
        tails, (setups, firsts) = tails - work, _setups(problem, stage, heads)
        firsts, lasts = (np.sort(ends[visits])[:machines] for ends in (firsts, tails))
        totals = int(work.sum()) + setups + np.cumsum(firsts + lasts)
        by_count = -(-totals // np.arange(1, len(totals) + 1))
        # With machines that are alike and need no setups, some best schedule uses them all.
        uses_all = problem.are_alike[stage] and stage not in problem.features.setups
        loads.append(int(min(by_count[-1:] if uses_all else by_count, default=0)))
        heads = heads + work
    return loads


def _setups(problem: Problem, stage: int, heads: Array) -> tuple[int, Array]:
    """The least sum of a stage's setups if no job were a machine's first; and for each job, what
    being one adds at least. Some job of each family follows one of another."""
    if (family := problem.features.family) is None or stage not in problem.features.setups:
        return 0, heads
    matrix, visits = problem.features.setups[stage], problem.visits[:, stage]
    least, (present, leaders) = problem.least_setups(stage), np.unique(family[visits], True)
    entry = np.zeros(len(matrix), np.int64)
    if len(present) > 1:
        among = matrix[present][:, present]
        entry[present] = np.where(np.eye(len(present), dtype=bool), among.max(), among).min(axis=0)
    dearest = np.maximum(least, entry[family])
    total = least[visits].sum() + (dearest - least)[visits][leaders].sum()
    return int(total), np.maximum(heads, matrix[-1, family]) - dearest


def _bound_on_a_sum(problem: Problem) -> Bound:
    """Each job on its own, plus the queueing at one stage of those that count even then."""
    objective, done = problem.objective, problem.release[:, None] + problem.times.cumsum(axis=1)
    alone, extra = objective.cost(done[:, -1]), 0
    counts = (done[:, -1] >= objective.due) & (objective.weights > 0)
    for stage, machines in enumerate(problem.usable_machines.tolist()):
        if (jobs := counts & problem.visits[:, stage]).any():
            work = problem.times[jobs, stage]
            heads = done[jobs, stage] - work
            behind = np.arange(len(work))[::-1] // machines + 1  # shortest first is best
            ends = int(np.sort(work) @ behind) + len(work) * int(heads.min())
            queueing = ends - int(done[jobs, stage].sum())
            extra = max(extra, queueing * int(objective.weights[jobs].min()))
    return Bound(alone + extra, "load bound" if extra else "each job alone")
