"""The load bound."""

import numpy as np

from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound


def load_bound(instance: Instance) -> Bound:
    """The longest job, or a stage's work plus its m least heads and m least tails, over m."""
    times = instance.ticks.T
    totals = times.sum(axis=0)
    best, heads = Bound(int(totals.max()), "longest job"), np.zeros_like(totals)
    for work, machines in zip(times, instance._usable_machines().tolist(), strict=True):
        tails = totals - heads - work
        waits = (np.partition(ends, machines - 1)[:machines].sum() for ends in (heads, tails))
        ticks = -(-int(work.sum() + sum(waits)) // machines)
        if ticks > best.ticks:
            best = Bound(ticks, "load bound")
        heads = heads + work
    return best
