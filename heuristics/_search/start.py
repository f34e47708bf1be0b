"""Where the search begins."""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics._lines import MAX_VECTOR_MACHINES, bottleneck_of
from bhfsp.heuristics._scalar import make_shop
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


class Start(NamedTuple):
    """A checked schedule in whole ticks, and the order in which its jobs enter the line."""

    schedule: Schedule
    makespan: int
    sequence: Array


def first_order(instance: Instance) -> Array:
    """The jobs that reach the bottleneck soonest go first, and those that leave it soonest last.

    That matters in a long sequence, in which a beam takes no job far.
    """
    times, stage = instance.ticks, bottleneck_of(make_shop(instance)).stage
    few, place = min(24, len(times) // 3), np.zeros(len(times))
    place[np.argsort(times[:, stage + 1 :].sum(axis=1), kind="stable")[:few]] = np.arange(
        few, 0, -1
    )
    place[np.argsort(times[:, :stage].sum(axis=1), kind="stable")[:few]] = np.arange(-few, 0)
    return np.argsort(place, kind="stable").astype(np.int64)


def with_modest_buffers(instance: Instance) -> Instance:
    """Leaves some places of vast buffers unused, if that lets the line run on the vector path.

    A schedule that needs fewer places is feasible with more.
    """
    machines, is_buffer = instance._usable_machines(), ~instance.ticks.any(axis=0)
    for places in range(MAX_VECTOR_MACHINES, 3, -1):
        capped = np.where(is_buffer, np.minimum(machines, places), machines)
        if capped.sum() <= MAX_VECTOR_MACHINES:
            return instance._variant(instance.ticks, tuple(capped.tolist()))
    return instance
