"""The scalar kernels of `Routing`."""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders.scores import Dates, cost_of, dates_of, final_score
from bhfsp.instances import Array, Problem
from bhfsp.jit import entry, inline

_FREE, _LAST = range(2)
_NEVER = 2**62


class Plant(NamedTuple):
    times: Array  # job × column; negative where the job may not go
    first: Array  # stage s has the machines first[s] to first[s + 1] − 1
    column: Array  # of each machine
    family: Array
    setups: Array  # matrix × last family × family; the last row is for a first job
    matrix: Array  # of each stage, or −1
    periods: Array
    first_period: Array  # of each machine
    is_unlimited: Array  # the buffer in front of each stage
    dates: Dates
    room: Array  # each machine's free time and last family


def columns_of(problem: Problem) -> Array:
    """The times: a column for each stage, or for each machine where they differ."""
    return np.hstack([problem.times_at(stage, 1) for stage in range(problem.num_stages)])


def plant_of(problem: Problem) -> Plant:
    features, machines, stages = (
        problem.features,
        problem.usable_machines,
        range(problem.num_stages),
    )
    places = [(stage, number) for stage in stages for number in range(machines[stage])]
    is_new = [not number or stage in features.machine_times for stage, number in places]
    down, with_setups = [features.periods(*place) for place in places], sorted(features.setups)
    return Plant(
        np.ascontiguousarray(columns_of(problem)),
        np.cumsum([0, *machines]),
        np.cumsum(is_new) - 1,
        0 * problem.release if features.family is None else features.family,
        np.array([features.setups[stage] for stage in with_setups] or [np.zeros((1, 1), np.int64)]),
        np.array([with_setups.index(s) if s in features.setups else -1 for s in stages]),
        np.vstack(down),
        np.cumsum([0, *map(len, down)]),
        np.isin(stages, [*features.unlimited]),
        dates_of(problem),
        np.zeros((len(places), 2), np.int64),
    )


@entry("the decoder for real lines")
def score_routes(plant: Plant, sequence: Array, length: int) -> int:
    nothing = plant.times[:0]
    return route_all(plant, sequence[:length], nothing, nothing, nothing)


@entry("the decoder for real lines")
def route_all(plant: Plant, sequence: Array, pins: Array, machine: Array, start: Array) -> int:
    """The score. Each of the job × stage matrices may be empty, and is then left out."""
    room, makespan, cost = plant.room, 0, 0
    room[:, _FREE], room[:, _LAST] = 0, plant.setups.shape[1] - 1
    for job in sequence:
        ready, held = plant.dates.release[job], -1
        for stage in range(len(plant.matrix)):
            chosen, begins = _choose(plant, job, stage, ready, pins[job, stage] if len(pins) else 0)
            if chosen < 0:
                continue
            if held >= 0 and not plant.is_unlimited[stage]:
                room[held, _FREE] = begins
            ready, held = begins + plant.times[job, plant.column[chosen]], chosen
            room[held, _FREE], room[held, _LAST] = ready, plant.family[job]
            if len(start):
                machine[job, stage], start[job, stage] = chosen - plant.first[stage], begins
        makespan, cost = max(makespan, ready), cost + cost_of(plant.dates, job, ready)
    return final_score(plant.dates, cost, makespan)


@inline
def _choose(plant: Plant, job: int, stage: int, ready: int, pin: int) -> tuple[int, int]:
    """A machine and the start on it; −1 if the job skips the stage."""
    chosen, begins, least, matrix = -1, 0, _NEVER, plant.matrix[stage]
    for machine in range(plant.first[stage], plant.first[stage + 1]):
        time = plant.times[job, plant.column[machine]]
        if time < 0:
            continue
        free, last = plant.room[machine, _FREE], plant.room[machine, _LAST]
        setup = plant.setups[matrix, last, plant.family[job]] if matrix >= 0 else 0
        start = _cleared(plant, machine, max(ready, free + setup), time)
        cost = -1 if machine - plant.first[stage] + 1 == pin else start + 2 * time + setup
        if cost < least:
            chosen, begins, least = machine, start, cost
    return chosen, begins


@inline
def _cleared(plant: Plant, machine: int, start: int, time: int) -> int:
    low, end = plant.first_period[machine], plant.first_period[machine + 1]
    high = end
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if plant.periods[middle, 1] <= start else (low, middle)
    while low < end and start + time > plant.periods[low, 0]:
        start, low = plant.periods[low, 1], low + 1
    return start
