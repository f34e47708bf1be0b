"""The children of a state: some job starts its next operation, no earlier than the last one did."""

from typing import NamedTuple

from bhfsp.instances import Array
from bhfsp.jit import copy, entry, inline, kernel, stopped
from bhfsp.proof.moves.bounds import Scratch, bound_of
from bhfsp.proof.moves.fronts import (
    COUNT,
    CURSOR,
    JOB,
    MACHINE,
    PARENT,
    START,
    WORK,
    Fronts,
    is_dominated,
    join,
    slot_of,
)
from bhfsp.proof.moves.states import NEVER, Plant, clear_of_downtime, setup_row

_WORK_A_CHILD = 6


class Bench(NamedTuple):
    fronts: Fronts
    scratch: Scratch
    child: Array


@entry("the search by moves")
def expand(plant: Plant, parents: Array, bench: Bench, stop: Array, limit: int, until: int) -> bool:
    """Goes on from the parent at the cursor, until the work is done. True if the layer is full."""
    facts = bench.fronts.facts
    while facts[CURSOR] < len(parents) and facts[WORK] < until and not stopped(stop):
        parent = parents[facts[CURSOR]]
        if 0 <= parent[plant.at.bound] <= limit:
            for job in range(len(plant.family)):
                if _may_move(plant, parent, job):
                    _try_machines(plant, parent, bench, job, limit)
        if facts[COUNT] == len(bench.fronts.states):  # some of its children may be lost
            return True
        facts[CURSOR] += 1
    return False


@inline
def _may_move(plant: Plant, state: Array, job: int) -> bool:
    """Jobs of one kind enter the line in the order of their numbers."""
    stage, twin = state[job], plant.twin[job]
    is_behind = twin >= 0 and stage == state[twin] == plant.entry[job]
    return stage < len(plant.are_alike) and not is_behind


@inline
def _try_machines(plant: Plant, parent: Array, bench: Bench, job: int, limit: int) -> None:
    at, stage, jobs = plant.at, parent[job], len(plant.family)
    ready, is_open = max(parent[at.ready + job], parent[at.now]), parent[at.displaced] == 0
    for machine in range(plant.first[stage], plant.first[stage + 1]):
        tag, time = parent[at.tags + machine], plant.times[job, machine]
        if time < 0 or _is_outdone(plant, parent, stage, machine):
            continue
        setup = plant.setups[stage, setup_row(plant, tag), plant.family[job]]
        if tag >= jobs:
            start = max(ready, parent[at.left + machine] + setup)
            start = clear_of_downtime(plant, machine, start, time)
            if is_open or start == parent[at.now]:
                _offer(plant, parent, bench, job, machine, start, limit)
        elif plant.may_leap and not setup and not (is_open and time):
            start = max(ready, parent[at.ready + tag])
            while start < NEVER and (is_open or start == parent[at.now]):
                if clear_of_downtime(plant, machine, start, time) == start:
                    _offer(plant, parent, bench, job, machine, start, limit)
                start = _next_instant(plant, parent, start)


@inline
def _is_outdone(plant: Plant, state: Array, stage: int, machine: int) -> bool:
    """By the one before it: if that is just the same, or free earlier with no setup due."""
    tags, left = state[plant.at.tags :], state[plant.at.left :]
    if not plant.are_alike[stage] or machine == plant.first[stage]:
        return False
    is_prepared = tags[machine] == len(plant.family) + plant.setups.shape[1] - 1
    return tags[machine - 1] == tags[machine] and (
        is_prepared or left[machine - 1] == left[machine]
    )


@kernel
def _next_instant(plant: Plant, state: Array, after: int) -> int:
    """At which a job gets ready, a setup could be done, or downtime ends."""
    at, jobs, least = plant.at, len(plant.family), NEVER
    for job in range(jobs):
        least = _sooner(least, state[at.ready + job], after)
    for stage in range(len(plant.are_alike)):
        for machine in range(plant.first[stage], plant.first[stage + 1]):
            if state[at.tags + machine] >= jobs:
                for setup in plant.setups[stage, state[at.tags + machine] - jobs]:
                    least = _sooner(least, state[at.left + machine] + setup, after)
    for index in range(len(plant.periods)):
        least = _sooner(least, plant.periods[index, 1], after)
    return least if least <= plant.horizon else NEVER


@inline
def _sooner(least: int, moment: int, after: int) -> int:
    return moment if after < moment < least else least


@kernel
def _offer(
    plant: Plant, parent: Array, bench: Bench, job: int, machine: int, start: int, limit: int
) -> None:
    at, fronts, child, stage = plant.at, bench.fronts, bench.child, parent[job]
    end = start + plant.times[job, machine]
    if end > plant.horizon or fronts.facts[COUNT] == len(fronts.states):
        return
    if not len(plant.due) and end + plant.tails[job, stage] > limit:
        return
    fronts.facts[WORK] += _WORK_A_CHILD
    copy(child, parent)
    _move(plant, child, job, machine, start)
    _normalise(plant, child)
    slot = slot_of(plant, fronts, child)
    if is_dominated(plant, fronts, slot, child):
        return
    bound = max(bound_of(plant, bench.scratch, child, limit), parent[at.bound])
    if bound <= limit:
        child[at.bound] = bound
        link = fronts.links[join(plant, fronts, slot, child)]
        link[PARENT], link[JOB] = fronts.facts[CURSOR], job
        link[MACHINE], link[START] = parent[at.numbers + machine], start


@inline
def _move(plant: Plant, state: Array, job: int, machine: int, start: int) -> None:
    at, (jobs, stages), stage = plant.at, plant.least.shape, state[job]
    end, left_by_it = start + plant.times[job, machine], jobs + plant.family[job]
    for held in range(plant.first[stage]):
        if state[at.tags + held] == job:
            state[at.tags + held], state[at.left + held] = left_by_it, start
    state[at.displaced] &= ~(1 << job)
    if state[at.tags + machine] < jobs:
        state[at.displaced] |= 1 << state[at.tags + machine]
    state[at.tags + machine] = job if plant.blocks[job, stage] else left_by_it
    state[at.left + machine] = 0 if plant.blocks[job, stage] else end
    state[job], state[at.ready + job], state[at.now] = plant.following[job, stage], end, start
    state[at.instant] = start if state[at.displaced] else 0
    if state[job] == stages:
        state[at.ready + job] = 0
        if len(plant.due):
            state[at.value] += plant.weights[job] * max(end - plant.due[job], 0)
        else:
            state[at.value] = max(state[at.value], end)


@inline
def _normalise(plant: Plant, state: Array) -> None:
    """Forgets what can no longer matter, and sorts alike machines, so that more states compare."""
    at, (jobs, stages), now = plant.at, plant.least.shape, state[plant.at.now]
    prepared, lowest = jobs + plant.setups.shape[1] - 1, stages
    for job in range(jobs):
        lowest = min(lowest, state[job])
        if state[job] < stages:
            state[at.ready + job] = max(state[at.ready + job], now)
    for stage in range(stages):
        for machine in range(plant.first[stage], plant.first[stage + 1]):
            tag, left = state[at.tags + machine], state[at.left + machine]
            if tag >= jobs and stage < lowest:
                tag, left = prepared, now
            elif tag >= jobs:
                longest = plant.longest_setup[stage, tag - jobs]
                if not longest or left + longest <= now:
                    tag, left = prepared, max(left, now)
            _put(plant, state, stage, machine, tag, left)


@inline
def _put(plant: Plant, state: Array, stage: int, machine: int, tag: int, left: int) -> None:
    at, number = plant.at, state[plant.at.numbers + machine]
    while plant.are_alike[stage] and machine > plant.first[stage]:
        other, its_time = state[at.tags + machine - 1], state[at.left + machine - 1]
        if other < tag or (other == tag and its_time <= left):
            break
        state[at.tags + machine], state[at.left + machine] = other, its_time
        state[at.numbers + machine] = state[at.numbers + machine - 1]
        machine -= 1
    state[at.tags + machine], state[at.left + machine] = tag, left
    state[at.numbers + machine] = number
