"""A bound that sees blocking: two neighbouring stages of one machine each, solved exactly.

There a job enters the first machine as the job before it enters the second, and the next entry is
max(first time of the one, second time of the other) later. The shortest such tour is the problem
of Gilmore and Gomory (1964).
"""

import numpy as np

from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound
from bhfsp.instances._ticks import Array


def pair_bound(instance: Instance) -> Bound:
    times, best = instance.ticks, 0
    heads = np.zeros(instance.num_jobs, np.int64)
    totals = times.sum(axis=1)
    for stage in range(instance.num_stages - 1):
        pair = times[:, stage : stage + 2]
        # A job with two zero times can pass in an instant, so it is no part of the tour.
        busy = pair.any(axis=1)
        if instance.machines[stage : stage + 2] == (1, 1) and busy.any():
            tails = totals - heads - pair.sum(axis=1)
            best = max(best, heads[busy].min() + shortest_tour(*pair[busy].T) + tails[busy].min())
        heads = heads + times[:, stage]
    return Bound(int(best), "blocking pair")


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
