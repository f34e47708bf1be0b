"""The paper's forward decoder, one sequence at a time, for a line of any shape."""

from typing import NamedTuple

import numpy as np

from bhfsp._jit.kernels import entry, inline
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array

_MACHINE_BITS = 10  # a machine's number fits below its free time in one integer
_MACHINE_MASK = (1 << _MACHINE_BITS) - 1


class Shop(NamedTuple):
    """An instance as kernels see it, perhaps mirrored, with room to decode it."""

    times: Array  # job × stage, in ticks
    first: Array  # stage s has the machines first[s] to first[s + 1] − 1
    free: Array  # for each stage, a queue of its machines' free times
    pools: Array  # a row for each machine, for the overtaking decoder


def make_shop(instance: Instance, mirrored: bool = False) -> Shop:
    step = -1 if mirrored else 1
    first = np.cumsum([0, *instance._usable_machines()[::step]], dtype=np.int64)
    times = np.array(instance.ticks[:, ::step], order="C")
    return Shop(times, first, np.zeros(first[-1], np.int64), np.zeros((first[-1], 4), np.int64))


@inline
def replace_least(queue: Array, begin: int, end: int, value: int) -> None:
    """Replaces the least of queue[begin:end], which stands first, and keeps that true."""
    if end - begin <= 8:  # sorted, without a branch to mispredict
        for index in range(begin, end - 1):
            queue[index] = min(value, queue[index + 1])
            value = max(value, queue[index + 1])
        queue[end - 1] = value
        return
    parent, child = begin, begin + 1  # a binary heap
    while child < end:
        if child + 1 < end and queue[child + 1] < queue[child]:
            child += 1
        if value <= queue[child]:
            break
        queue[parent] = queue[child]
        parent, child = child, 2 * child - begin + 1
    queue[parent] = value


@entry("the paper's decoder")
def scalar_makespan(shop: Shop, sequence: Array) -> int:
    times, first, free, _ = shop
    stages, makespan = times.shape[1], 0
    free[:] = 0
    for job in sequence:
        ready = free[0] + times[job, 0]
        for stage in range(1, stages):
            start = max(ready, free[first[stage]])
            replace_least(free, first[stage - 1], first[stage], start)
            ready = start + times[job, stage]
        replace_least(free, first[stages - 1], first[stages], ready)
        makespan = max(makespan, ready)
    return makespan


@entry("the choice of machines")
def assign_machines(shop: Shop, sequence: Array, machine: Array) -> None:
    """Each job takes the machine that is free first, and the lowest number on a tie."""
    times, first, free, _ = shop
    stages = times.shape[1]
    for stage in range(stages):
        for index in range(first[stage], first[stage + 1]):
            free[index] = index - first[stage]
    for job in sequence:
        start = free[0] >> _MACHINE_BITS
        for stage in range(stages):
            machine[job, stage] = free[first[stage]] & _MACHINE_MASK
            start += times[job, stage]
            if stage + 1 < stages:
                start = max(start, free[first[stage + 1]] >> _MACHINE_BITS)
            entry = start << _MACHINE_BITS | machine[job, stage]
            replace_least(free, first[stage], first[stage + 1], entry)


@entry("the timing of a schedule")
def earliest_starts(shop: Shop, sequence: Array, machine: Array, start: Array) -> None:
    """The earliest times at which the jobs can use the given machines in sequence order."""
    times, first, free, _ = shop
    free[:] = 0
    for job in sequence:
        ready = held = 0
        for stage in range(times.shape[1]):
            taken = first[stage] + machine[job, stage]
            start[job, stage] = max(ready, free[taken])
            if stage:
                free[held] = start[job, stage]
            ready, held = start[job, stage] + times[job, stage], taken
        free[held] = ready
