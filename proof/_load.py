"""The load bound."""

import numpy as np

from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound


def load_bound(instance: Instance) -> Bound:
    """The longest job, or a stage's work plus its m least heads and m least tails, over m."""
    longest = Bound(int(instance.ticks.sum(axis=1).max()), "longest job")
    load = max(stage_loads(instance))
    return Bound(load, "load bound") if load > longest.ticks else longest


def stage_loads(instance: Instance) -> list[int]:
    times = instance.ticks.T
    totals = times.sum(axis=0)
    loads, heads = [], np.zeros_like(totals)
    for work, machines in zip(times, instance._usable_machines().tolist(), strict=True):
        tails = totals - heads - work
        waits = (np.partition(ends, machines - 1)[:machines].sum() for ends in (heads, tails))
        loads.append(-(-int(work.sum() + sum(waits)) // machines))
        heads = heads + work
    return loads
