"""The load bound."""

import numpy as np

from bhfsp.instances import Problem
from bhfsp.solving import Bound


def load_bound(problem: Problem) -> Bound:
    """The longest job, or a stage's work plus its m least heads and m least tails, over m."""
    longest = Bound(int(problem.times.sum(axis=1).max()), "longest job")
    load = max(stage_loads(problem))
    return Bound(load, "load bound") if load > longest.ticks else longest


def stage_loads(problem: Problem) -> list[int]:
    times = problem.times.T
    totals = times.sum(axis=0)
    loads, heads = [], np.zeros_like(totals)
    for work, machines in zip(times, problem.usable_machines.tolist(), strict=True):
        tails = totals - heads - work
        waits = (np.partition(ends, machines - 1)[:machines].sum() for ends in (heads, tails))
        loads.append(-(-int(work.sum() + sum(waits)) // machines))
        heads = heads + work
    return loads
