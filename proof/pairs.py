"""A bound that sees blocking: two neighbouring stages of one machine each, solved exactly.

There a job enters the first machine as the job before it enters the second, and the next entry is
max(first time of the one, second time of the other) later. The shortest such tour is the problem
of Gilmore and Gomory (1964).
"""

from itertools import pairwise

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.solving import Bound

_PAIRS_SOLVED = 3


def pair_bound(problem: Problem) -> Bound:
    """Setups, releases and downtime only lengthen a schedule. The other features switch it off."""
    features = problem.features
    if problem.objective.is_sum or features.visits is not None or features.unlimited:
        return Bound(0, "blocking pair")
    times = np.ascontiguousarray(problem.times.T)
    heads, totals, pairs = np.zeros_like(times[0]), times.sum(axis=0), []
    for stage, (first, second) in enumerate(pairwise(times)):
        # A job with two zero times can pass in an instant, so it is no part of the tour.
        if problem.machines[stage : stage + 2] == (1, 1) and (busy := first + second > 0).any():
            ends = int(heads[busy].min() + (totals - heads - first - second)[busy].min())
            estimate = ends + np.maximum(np.sort(first), np.sort(second)).sum()
            pairs.append((estimate, ends, first[busy], second[busy]))
        heads = heads + first
    likeliest = sorted(pairs, key=lambda pair: -pair[0])[:_PAIRS_SOLVED]
    tours = (ends + shortest_tour(first, second) for _, ends, first, second in likeliest)
    return Bound(max(tours, default=0), "blocking pair")


def shortest_tour(first: Array, second: Array) -> int:
    """The least makespan of two machines without a buffer."""
    first, second = np.append(first, 0), np.append(second, 0)  # an empty job closes the tour
    leaving, entering = np.argsort(second, kind="stable"), np.argsort(first, kind="stable")
    high, low = (pick(second[leaving], first[entering]) for pick in (np.maximum, np.minimum))
    # Matching by rank is the cheapest way to give each job a successor, but it may make several
    # cycles. Exchanging the successors of neighbouring ranks joins two; take the cheapest joins.
    root = list(range(len(first)))

    def join(one: int, other: int) -> bool:
        ends = []
        for job in one, other:
            while root[job] != job:
                root[job] = root[root[job]]
                job = root[job]
            ends.append(job)
        root[ends[0]] = ends[1]
        return ends[0] != ends[1]

    for job, successor in zip(leaving.tolist(), entering.tolist(), strict=True):
        join(job, successor)
    extra, jobs = np.maximum(low[1:] - high[:-1], 0), leaving.tolist()
    joins = [rank for rank in np.argsort(extra).tolist() if join(jobs[rank], jobs[rank + 1])]
    return int(high.sum() + extra[joins].sum())
