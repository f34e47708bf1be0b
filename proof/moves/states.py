"""A state of the search by moves, and the line as its kernels see it.

A state is a row of integers. It begins with its key: the next stage of each job, a tag for each
machine, the set of displaced jobs, and if there are any, the instant. A tag is the job that the
machine holds, or else the number of jobs plus the row of setups that applies. Then come the times
that dominance compares: when each job is ready, when each empty machine was left, the present, and
the value so far. Last are the state's lower bound, and each machine's own number.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import inline

NEVER = 2**60


class Fields(NamedTuple):
    """Where each part of a state begins."""

    tags: int
    displaced: int
    instant: int
    ready: int
    left: int
    now: int
    value: int
    bound: int
    numbers: int
    width: int


class Plant(NamedTuple):
    at: Fields
    first: Array  # stage s has the machines first[s] to first[s + 1] − 1
    times: Array  # job × machine; negative where it may not go
    least: Array  # job × stage
    tails: Array
    following: Array
    blocks: Array
    are_alike: Array
    family: Array
    # Stage × row × family. After the families' rows come those of a new and of a prepared machine.
    setups: Array
    gaps: Array  # likewise: the least time to a start, also by way of other jobs
    longest_setup: Array  # stage × row
    least_setup: Array  # job × stage: after any other job
    most_spared: Array  # for each stage, the largest of those
    shortest_first: Array  # stage × rank: the jobs by their least setup and time
    periods: Array
    first_period: Array  # of each machine
    entry: Array  # each job's first stage
    twin: Array  # the last earlier job of the same kind, or −1
    due: Array  # empty for the makespan
    weights: Array
    may_leap: bool
    horizon: int


def plant_of(problem: Problem) -> Plant:
    jobs, stages = problem.times.shape
    machines, features = problem.usable_machines, problem.features
    first, total = np.cumsum([0, *machines]), int(machines.sum())
    sizes = jobs, total, 1, 1, jobs, total, 1, 1, 1, total
    family = np.zeros(jobs, np.int64) if features.family is None else features.family
    setups = np.zeros((stages, family.max() + 3, family.max() + 1), np.int64)
    least_setup = np.zeros((jobs, stages), np.int64)
    for stage, matrix in features.setups.items():
        setups[stage, :-1], least_setup[:, stage] = matrix, problem.least_setups(stage)
    gaps = setups.copy()
    for job, stage in np.argwhere(problem.visits):
        by_way = gaps[stage, :, family[job], None] + problem.times[job, stage]
        gaps[stage] = np.minimum(gaps[stage], by_way + gaps[stage, family[job]])
    down = [features.periods(s, m) for s in range(stages) for m in range(machines[s])]
    is_zero = np.pad(problem.times == 0, ((0, 0), (0, 1)))
    leaps = problem.blocks & is_zero[:, :-1] & np.take_along_axis(is_zero, problem.following, 1)
    is_twin = np.tril(problem.kinds[:, None] == problem.kinds, -1)
    return Plant(
        Fields(*np.cumsum(sizes).tolist()),
        first,
        np.hstack([problem.times_at(stage, count) for stage, count in enumerate(machines)]).copy(),
        problem.times,
        problem.times.sum(axis=1, keepdims=True) - problem.times.cumsum(axis=1),
        problem.following.copy(),
        problem.blocks.copy(),
        problem.are_alike,
        family,
        setups,
        gaps,
        setups.max(axis=2),
        least_setup,
        least_setup.max(axis=0),
        np.argsort(problem.times + least_setup, axis=0).T.copy(),
        np.vstack(down),
        np.cumsum([0, *map(len, down)]),
        problem.visits.argmax(axis=1),
        (is_twin * np.arange(1, jobs + 1)).max(axis=1) - 1,
        problem.objective.due,
        problem.objective.weights,
        bool(leaps.any()),
        problem.horizon,
    )


def first_state(problem: Problem, plant: Plant) -> Array:
    at, jobs = plant.at, problem.num_jobs
    is_small = max(problem.worst_value, problem.horizon) < 2**30  # no later time is stored
    state = np.zeros(at.width, np.int32 if is_small else np.int64)
    state[:jobs], state[at.ready : at.left] = plant.entry, problem.release
    state[at.tags : at.displaced] = jobs + plant.setups.shape[2]
    state[at.numbers :] = np.concatenate([np.arange(count) for count in np.diff(plant.first)])
    return state


@inline
def setup_row(plant: Plant, tag: int) -> int:
    return plant.family[tag] if tag < len(plant.family) else tag - len(plant.family)


@inline
def clear_of_downtime(plant: Plant, machine: int, start: int, time: int) -> int:
    """The earliest start from the given one on."""
    for index in range(plant.first_period[machine], plant.first_period[machine + 1]):
        if start + time <= plant.periods[index, 0]:
            break
        start = max(start, plant.periods[index, 1])
    return start
