"""The search for an opening: the first jobs to enter a stage, and their way there.

A node has some first jobs, in their order at that stage, each as early as it can be. If too many
of them are then at an earlier stage at once, it branches on which enters that stage last. If not,
it branches on the next job. docs/proofs.md argues that no opening is lost.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, entry, inline, stopped

DEPTH, WORK, WASTE = range(3)  # of a search; a depth of −1 means exhausted
_JOBS, _STAGE, _CROWD, _NEXT, _WASTE, _FREE = range(6)  # of a node
_UNSEEN, _NO_CONFLICT = -2, -1  # in place of a stage
_MOST_PASSES = 300
_NEVER = 2**62


class Approach(NamedTuple):
    """A line up to the stage that loses time, with its jobs by rising head."""

    times: Array
    machines: Array
    heads: Array  # job × stage: the work before it
    is_twin: Array  # whether a job is the same as the one before it


class Stack(NamedTuple):
    """The nodes from the root to where the search stands. Jobs go by their place in `jobs`."""

    jobs: Array
    facts: Array
    moment: Array  # node × place × stage: when the job enters
    earlier: Array  # node × place × stage: the set of places that enter the stage before it
    search: Array
    top: Array  # scratch: the latest times at which a stage's machines fall free


def new_stack(approach: Approach, places: int) -> Stack:
    stages = len(approach.machines)
    depth = places + stages * places * (places - 1) // 2 + 2
    facts, search = np.zeros((depth, 6), np.int64), np.zeros(3, np.int64)
    facts[0, _STAGE] = _NO_CONFLICT
    moment, earlier = np.empty((2, depth, places, stages), np.int64)
    top = np.zeros(approach.machines.max(), np.int64)
    return Stack(np.zeros(places, np.int64), facts, moment, earlier, search, top)


@entry("the bound from the first and last jobs")
def find_opening(approach: Approach, stack: Stack, stop: Array, target: int, work: int) -> bool:
    """Whether it has found an opening that loses less than `target`. It can be paused."""
    search, depth = stack.search, stack.search[DEPTH]
    end, found = search[WORK] + work, False
    while depth >= 0 and search[WORK] < end and not found and not stopped(stop):
        facts = stack.facts[depth]
        search[WORK] += 1 + facts[_JOBS] * len(approach.machines) // 8
        if facts[_STAGE] == _NO_CONFLICT:
            has_child = _add_job(approach, stack, depth, target)
        else:
            has_child = _delay_job(stack, depth)
        if not has_child:
            depth -= 1
        elif _propagate(approach, stack, depth + 1, target):
            depth += 1
            child = stack.facts[depth]
            search[WASTE] = child[_WASTE]
            if child[_STAGE] == _UNSEEN:
                _find_conflict(approach, stack, depth)
            found = child[_STAGE] == _NO_CONFLICT and child[_JOBS] == len(stack.jobs)
    search[DEPTH] = depth
    return found


@inline
def _add_job(approach: Approach, stack: Stack, depth: int, target: int) -> bool:
    """Up to the stage's number of machines, the order does not matter, and is by rising head."""
    facts, last = stack.facts[depth], len(approach.machines) - 1
    place, machines = facts[_JOBS], approach.machines[last]
    first = stack.jobs[place - 1] + 1 if 0 < place < machines else 0
    for job in range(max(facts[_NEXT], first), len(approach.times)):
        late = approach.heads[job, last] - facts[_FREE]
        if facts[_WASTE] + late * max(machines - place, 1) >= target:
            break
        is_new, may_follow = True, not approach.is_twin[job]
        for other in stack.jobs[:place]:
            is_new, may_follow = is_new and other != job, may_follow or other == job - 1
        if is_new and may_follow:
            facts[_NEXT], stack.jobs[place] = job + 1, job
            _clone(stack, depth)
            stack.facts[depth + 1, _JOBS] = place + 1
            for stage in range(last + 1):
                stack.moment[depth + 1, place, stage] = approach.heads[job, stage]
                stack.earlier[depth + 1, place, stage] = 0
            return True
    return False


@inline
def _delay_job(stack: Stack, depth: int) -> bool:
    """One of the crowd enters after all of the others. The latest to have been added is first."""
    facts, earlier = stack.facts[depth], stack.earlier[depth]
    stage, crowd, places = facts[_STAGE], facts[_CROWD], facts[_JOBS]
    for place in range(places - 1 - facts[_NEXT], -1, -1):
        others = crowd & ~(1 << place)
        for other in range(places):
            others |= earlier[other, stage] if crowd >> other & 1 else 0
        if crowd >> place & 1 and not others >> place & 1:
            facts[_NEXT] = places - place
            _clone(stack, depth)
            for other in range(places):
                if other == place or earlier[other, stage] >> place & 1:
                    stack.earlier[depth + 1, other, stage] |= others
            return True
    return False


@inline
def _clone(stack: Stack, depth: int) -> None:
    places, child = stack.facts[depth, _JOBS], stack.facts[depth + 1]
    child[_JOBS], child[_STAGE], child[_NEXT] = places, _UNSEEN, 0
    for place in range(places):
        copy(stack.moment[depth + 1, place], stack.moment[depth, place])
        copy(stack.earlier[depth + 1, place], stack.earlier[depth, place])


@inline
def _propagate(approach: Approach, stack: Stack, depth: int, target: int) -> bool:
    """Raises the moments until all orders hold. False if the waste then reaches the target."""
    facts, moment, last = stack.facts[depth], stack.moment[depth], len(approach.machines) - 1
    for _ in range(_MOST_PASSES):
        changed = False
        for place in range(facts[_JOBS]):
            times, ready = approach.times[stack.jobs[place]], 0
            for stage in range(last + 1):
                if stack.earlier[depth, place, stage]:
                    ready = max(ready, _entry_after(approach, stack, depth, place, stage))
                changed |= ready > moment[place, stage]
                moment[place, stage] = max(ready, moment[place, stage])
                ready = moment[place, stage] + times[stage]
        changed |= _enter_last_stage(approach, stack, depth)
        if facts[_WASTE] >= target:
            return False
        if not changed:
            return True
    facts[_STAGE] = _NO_CONFLICT  # to go on without its conflicts loses no opening
    return True


@inline
def _entry_after(approach: Approach, stack: Stack, depth: int, place: int, stage: int) -> int:
    """Those that enter earlier have entered, and all but m − 1 of them have left."""
    moment, top, latest = stack.moment[depth], stack.top[: approach.machines[stage]], 0
    for machine in range(len(top)):
        top[machine] = 0
    for other in range(stack.facts[depth, _JOBS]):
        if stack.earlier[depth, place, stage] >> other & 1:
            latest = max(latest, moment[other, stage])
            _keep_latest(top, moment[other, stage + 1])
    return max(latest, top[0])


@inline
def _enter_last_stage(approach: Approach, stack: Stack, depth: int) -> bool:
    """Works out the node's waste, and when a machine is free for a next job."""
    facts, moment, last = stack.facts[depth], stack.moment[depth], len(approach.machines) - 1
    top, changed, latest, waste = stack.top[: approach.machines[last]], False, 0, 0
    for machine in range(len(top)):
        top[machine] = 0
    for place in range(facts[_JOBS]):
        entry = (
            max(moment[place, last], latest, top[0]) if place >= len(top) else moment[place, last]
        )
        changed |= entry > moment[place, last]
        moment[place, last], latest = entry, max(latest, entry)
        waste += entry - (top[0] if place >= len(top) else 0)
        _keep_latest(top, entry + approach.times[stack.jobs[place], last])
    facts[_FREE] = 0
    if facts[_JOBS] >= len(top):
        facts[_FREE] = max(top[0], latest)
        for free in top:
            waste += max(latest - free, 0)
    facts[_WASTE] = waste
    return changed


@inline
def _keep_latest(top: Array, time: int) -> None:
    """Of rising times and one more, drops the least."""
    time = max(time, top[0])
    for at in range(len(top) - 1):
        top[at], time = min(top[at + 1], time), max(top[at + 1], time)
    top[len(top) - 1] = time


@inline
def _find_conflict(approach: Approach, stack: Stack, depth: int) -> None:
    """At the first stage that has one: m + 1 jobs that are there at one instant, for a while."""
    facts, moment = stack.facts[depth], stack.moment[depth]
    facts[_STAGE], earliest = _NO_CONFLICT, _NEVER
    for stage in range(len(approach.machines) - 1):
        for place in range(facts[_JOBS] if facts[_JOBS] > approach.machines[stage] else 0):
            now, crowd, size = moment[place, stage], 0, 0
            for other in range(facts[_JOBS]):
                is_there = (moment[other, stage] <= now) & (now < moment[other, stage + 1])
                crowd, size = crowd | is_there << other, size + is_there
            if size > approach.machines[stage] and now < earliest:
                for _ in range(size - approach.machines[stage] - 1):
                    crowd &= ~_highest_bit(crowd)
                facts[_STAGE], facts[_CROWD], earliest = stage, crowd, now
        if facts[_STAGE] != _NO_CONFLICT:
            return


@inline
def _highest_bit(bits: int) -> int:
    while bits & (bits - 1):
        bits &= bits - 1
    return bits
