"""The scalar kernels of `Overtaking`."""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders.scores import Dates, cost_of, dates_of, final_score
from bhfsp.heuristics.decoders.shop import Shop, shop_of
from bhfsp.instances import Array, Problem
from bhfsp.jit import (
    entry,
    inline,
)

_KEY, _ARRIVAL, _JOB, _MACHINE = range(4)  # of a job in a scalar pool, which is a heap
_NEVER = 2**62


class _Line(NamedTuple):
    shop: Shop
    dates: Dates
    is_unlimited: Array  # the buffer behind each stage
    free: Array  # of each machine before such a buffer


def line_of(problem: Problem) -> _Line:
    is_unlimited = np.isin(np.arange(problem.num_stages) + 1, [*problem.features.unlimited])
    return _Line(shop_of(problem, 4), dates_of(problem), is_unlimited, shop_of(problem).room)


@entry("the overtaking decoder")
def score(line: _Line, sequence: Array, length: int) -> int:
    nothing = line.shop.times[:0]
    return decode(line, sequence[:length], nothing, nothing, nothing)


@entry("the overtaking decoder")
def decode(line: _Line, sequence: Array, bias: Array, machine: Array, start: Array) -> int:
    """The score. Each of the job × stage matrices may be empty, and is then left out."""
    (times, first, pools), dates = line.shop, line.dates
    stages, jobs, makespan, cost = times.shape[1], len(sequence), 0, 0
    for stage in range(stages):
        for slot in range(first[stage], first[stage + 1]):
            _set(pools, slot, 0, slot - len(pools), -1, slot - first[stage])
    line.free[:] = 0
    low = high = 0  # the stages from low to high have real jobs to move in this step
    for step in range(jobs + len(pools)):
        low += step - jobs >= first[low + 1]
        high += high + 1 < stages and step >= first[high + 1]
        free = pools[first[high], _KEY] if high == stages - 1 else 0
        makespan = max(makespan, free)
        for stage in range(high, low - 1, -1):
            if step - jobs >= first[stage]:
                job, key = -1, _NEVER
            else:
                job = pools[first[stage - 1], _JOB] if stage else sequence[step]
                taken = first[stage] + pools[first[stage], _MACHINE]
                if line.is_unlimited[stage]:
                    if len(bias):  # or else that is the machine which is free first
                        taken = _free_first(line.free, first[stage], first[stage + 1])
                    free = line.free[taken]
                if stage:
                    free = max(free, completion_in(pools[first[stage - 1]], bias, stage - 1))
                else:
                    free = max(free, dates.release[job])
                key = free + times[job, stage] + (bias[job, stage] if len(bias) else 0)
                line.free[taken] = free + times[job, stage]
                cost += cost_of(dates, job, key) if stage == stages - 1 else 0
                if len(start):
                    machine[job, stage], start[job, stage] = taken - first[stage], free
            _replace_first(pools[first[stage] : first[stage + 1]], key, step, job)
    return final_score(dates, cost, makespan)


@inline
def _free_first(free: Array, begin: int, end: int) -> int:
    best = begin
    for machine in range(begin + 1, end):
        best = machine if free[machine] < free[best] else best
    return best


@inline
def completion_in(slot: Array, bias: Array, stage: int) -> int:
    return slot[_KEY] - (bias[slot[_JOB], stage] if len(bias) and slot[_JOB] >= 0 else 0)


@inline
def _replace_first(heap: Array, key: int, arrival: int, job: int) -> None:
    """The newcomer takes over the machine of the heap's first job."""
    machine, parent, child = heap[0, _MACHINE], 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and _rank(heap, child + 1) < _rank(heap, child):
            child += 1
        if key < heap[child, _KEY]:
            break
        _set(heap, parent, heap[child, 0], heap[child, 1], heap[child, 2], heap[child, 3])
        parent, child = child, 2 * child + 1
    _set(heap, parent, key, arrival, job, machine)


@inline
def _rank(heap: Array, slot: int) -> tuple[int, int]:
    return heap[slot, _KEY], heap[slot, _ARRIVAL]


@inline
def _set(heap: Array, slot: int, key: int, arrival: int, job: int, machine: int) -> None:
    heap[slot, _KEY], heap[slot, _ARRIVAL] = key, arrival
    heap[slot, _JOB], heap[slot, _MACHINE] = job, machine
