"""A lower bound on the value of every schedule that completes a state."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import inline, kernel
from bhfsp.proof.moves.states import NEVER, Plant, clear_of_downtime, setup_row


class Scratch(NamedTuple):
    starts: Array  # job × stage: the earliest, or NEVER where the job has no work left
    ends: Array  # each job's earliest completion
    free: Array  # this and the next two: the least few of a stage, in rising order
    arrivals: Array
    tails: Array


def new_scratch(plant: Plant) -> Scratch:
    few = (np.zeros(np.diff(plant.first).max(), np.int64) for _ in range(3))
    return Scratch(np.zeros(plant.least.shape, np.int64), 0 * plant.family, *few)


@kernel
def bound_of(plant: Plant, scratch: Scratch, state: Array, limit: int) -> int:
    """It may stop at any bound above the limit."""
    (jobs, stages), is_sum = plant.least.shape, len(plant.due) > 0
    bound, lightest = _wide(state[plant.at.value]), NEVER
    for job in range(jobs):
        scratch.ends[job] = end = _pass_alone(plant, scratch, state, job)
        if not is_sum:
            bound = max(bound, end)
        elif state[job] < stages and end >= plant.due[job] and plant.weights[job]:
            bound += plant.weights[job] * (end - plant.due[job])
            lightest = min(lightest, plant.weights[job])
        else:  # it need not count
            scratch.starts[job] = NEVER
    alone = bound
    for stage in range(stages):
        used = _line_up(plant, scratch, state, stage) if bound <= limit else 0
        if used and is_sum:
            bound = max(bound, alone + lightest * _queueing(plant, scratch, stage, used))
        elif used:
            bound = max(bound, _load(plant, scratch, stage, used))
    return bound


@inline
def _wide(value: int) -> int:
    return value + 0  # which numba does in 64 bits


@inline
def _pass_alone(plant: Plant, scratch: Scratch, state: Array, job: int) -> int:
    """The job's completion if it were the next on each machine. For a finished one, 0."""
    at, (jobs, stages), stage = plant.at, plant.least.shape, _wide(state[job])
    ready = _wide(max(state[at.ready + job], state[at.now]) if stage < stages else 0)
    for other in range(stages):
        scratch.starts[job, other] = NEVER
    while stage < stages:
        earliest = end = NEVER
        for machine in range(plant.first[stage], plant.first[stage + 1]):
            time = plant.times[job, machine]
            if time >= 0:
                tag = state[at.tags + machine]
                left = state[at.ready + tag] if tag < jobs else state[at.left + machine]
                start = max(
                    ready, left + plant.gaps[stage, setup_row(plant, tag), plant.family[job]]
                )
                start = clear_of_downtime(plant, machine, start, time)
                earliest, end = min(earliest, start), min(end, start + time)
        scratch.starts[job, stage], ready, stage = earliest, end, plant.following[job, stage]
    return ready


@inline
def _line_up(plant: Plant, scratch: Scratch, state: Array, stage: int) -> int:
    """Finds when the setup for each machine's next job could begin, and how many could get one."""
    at, jobs, begin = plant.at, len(plant.family), plant.first[stage]
    count, waiting = plant.first[stage + 1] - begin, 0
    for rank in range(count):
        scratch.free[rank] = scratch.arrivals[rank] = scratch.tails[rank] = NEVER
    for job in range(jobs):
        if scratch.starts[job, stage] < NEVER:
            waiting += 1
            _keep(
                scratch.arrivals, count, scratch.starts[job, stage] - plant.least_setup[job, stage]
            )
            _keep(scratch.tails, count, plant.tails[job, stage])
    for machine in range(begin, begin + count):
        tag = state[at.tags + machine]
        left = state[at.ready + tag] if tag < jobs else state[at.left + machine]
        is_unmarked = tag >= jobs + plant.setups.shape[2]  # so it may spare the next its setup
        _keep(scratch.free, count, left - is_unmarked * plant.most_spared[stage])
    for rank in range(min(count, waiting)):
        scratch.free[rank] = max(scratch.free[rank], scratch.arrivals[rank])
    return min(count, waiting)


@inline
def _keep(least: Array, count: int, value: int) -> None:
    for rank in range(count):
        least[rank], value = min(least[rank], value), max(least[rank], value)


@inline
def _load(plant: Plant, scratch: Scratch, stage: int, used: int) -> int:
    """The least makespan, over the numbers of machines that could share the work."""
    total, least = 0, NEVER
    for job in range(len(plant.family)):
        if scratch.starts[job, stage] < NEVER:
            total += plant.least[job, stage] + plant.least_setup[job, stage]
    for rank in range(used):
        total += scratch.free[rank] + scratch.tails[rank]
        least = min(least, (total + rank) // (rank + 1))
    return least


@inline
def _queueing(plant: Plant, scratch: Scratch, stage: int, used: int) -> int:
    """How much later than alone the jobs must end in all. Shortest first is best on one stage."""
    free, extra = scratch.free, 0
    for job in plant.shortest_first[stage]:
        if scratch.starts[job, stage] < NEVER:
            end = free[0] + plant.least[job, stage] + plant.least_setup[job, stage]
            extra += end + plant.tails[job, stage] - scratch.ends[job]
            for rank in range(1, used):
                free[rank - 1], end = min(free[rank], end), max(free[rank], end)
            free[used - 1] = end
    return extra
