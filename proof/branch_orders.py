"""Branching on the order in which jobs enter each stage.

A node's children each give one stage, the target, another job of the stage before as its next.
A job gets its machine at the first stage only when it moves on to the second, so that
nodes differ in as few job identities as possible.
"""

from bhfsp.instances import Array
from bhfsp.jit import inline
from bhfsp.proof.nodes import (
    CHOICE,
    EMPTY,
    TARGET,
    WAITING,
    Path,
    Shop,
    begin_operation,
    clone,
    first_empty,
    may_enter,
    put,
)


@inline
def next_by_order(shop: Shop, path: Path, depth: int) -> bool:
    """Makes the node's next child. False when there is none left."""
    target = path.facts[depth, TARGET]
    if not (_next_entry(shop, path, depth) if target == 1 else _next_advance(shop, path, depth)):
        return False
    _tighten(shop, path, depth + 1)
    path.facts[depth + 1, TARGET] = _target(shop, path, depth + 1)
    return True


@inline
def _next_entry(shop: Shop, path: Path, depth: int) -> bool:
    """A waiting job takes some machine of the first stage, and moves on to the second."""
    machines, free, facts = shop.first[1], path.time[depth], path.facts[depth]
    place = first_empty(shop, path, depth, 1)
    job, machine = facts[CHOICE] >> 16, facts[CHOICE] & 0xFFFF
    while job < len(shop.times):
        if machine == machines or not may_enter(shop, facts[WAITING], job):
            job, machine = job + 1, 0
            continue
        start = max(free[place], free[machine] + shop.times[job, 0])
        # If a machine that is free later does as well, it is better to keep this one.
        outdone = machine + 1 < machines and free[machine + 1] + shop.times[job, 0] <= start
        blocked = start - free[machine] - shop.times[job, 0]
        if outdone or blocked > path.spare[depth, 0] or start > path.due[depth, 1]:
            machine += 1
            continue
        facts[CHOICE] = job << 16 | machine + 1
        clone(path, depth)
        begin_operation(shop, path, depth + 1, job, 0, free[machine])
        put(shop, path, depth + 1, 0, machine, EMPTY, start)
        end = begin_operation(shop, path, depth + 1, job, 1, start)
        put(shop, path, depth + 1, 1, place, job, end)
        return True
    return False


@inline
def _next_advance(shop: Shop, path: Path, depth: int) -> bool:
    """A job of the stage before the target moves on."""
    stage, jobs = path.facts[depth, TARGET], path.job[depth]
    begin, end = shop.first[stage - 1], shop.first[stage]
    for machine in range(begin + path.facts[depth, CHOICE], end):
        job = jobs[machine]
        if job == EMPTY or _has_earlier_twin(shop, jobs[begin:machine], job, stage - 1):
            continue
        path.facts[depth, CHOICE] = machine + 1 - begin
        place = first_empty(shop, path, depth, stage)
        start = max(path.time[depth, place], path.time[depth, machine])
        if start > path.due[depth, stage]:
            return False
        clone(path, depth)
        put(shop, path, depth + 1, stage - 1, machine, EMPTY, start)
        for other in range(begin, end):  # these jobs were chosen to leave later
            if path.job[depth + 1, other] != EMPTY:
                path.time[depth + 1, other] = max(path.time[depth + 1, other], start)
        completion = begin_operation(shop, path, depth + 1, job, stage, start)
        put(shop, path, depth + 1, stage, place, job, completion)
        return True
    return False


@inline
def _has_earlier_twin(shop: Shop, earlier: Array, job: int, stage: int) -> bool:
    for other in earlier:
        if other != EMPTY and shop.kinds[other, stage] == shop.kinds[job, stage]:
            return True
    return False


@inline
def _tighten(shop: Shop, path: Path, depth: int) -> None:
    """Raises each time to what the neighbouring stages imply. That changes no completion of the
    schedule, but sharpens the bounds and lets more nodes dominate each other."""
    first, jobs, times = shop.first, path.job[depth], path.time[depth]
    stages = len(first) - 1
    arrival = times[first[1] - 1]  # the latest entry to the second stage
    for stage in range(1, stages):
        for machine in range(first[stage], first[stage + 1]):
            if jobs[machine] == EMPTY:
                times[machine] = max(times[machine], arrival)
        _sort(jobs, times, first[stage], first[stage + 1])
        arrival = times[first[stage]]
    for stage in range(stages - 2, 0, -1):
        room = times[first[stage + 1]]
        for machine in range(first[stage], first[stage + 1]):
            if jobs[machine] != EMPTY:
                times[machine] = max(times[machine], room)
        _sort(jobs, times, first[stage], first[stage + 1])


@inline
def _sort(jobs: Array, times: Array, begin: int, end: int) -> None:
    for unsorted in range(begin + 1, end):
        at = unsorted
        while at > begin and times[at] < times[at - 1]:
            jobs[at], jobs[at - 1] = jobs[at - 1], jobs[at]
            times[at], times[at - 1] = times[at - 1], times[at]
            at -= 1


@inline
def _target(shop: Shop, path: Path, depth: int) -> int:
    """The stage whose next job is chosen now: the one behind a full stage, as one of those jobs
    must be next; else the second, while jobs wait; else the one behind the first that has jobs."""
    target = 1 if path.facts[depth, WAITING] else 0
    for stage in range(1, len(shop.first) - 2):
        held = 0
        for machine in range(shop.first[stage], shop.first[stage + 1]):
            held += path.job[depth, machine] != EMPTY
        if held == shop.first[stage + 1] - shop.first[stage]:
            return stage + 1
        if held and not target:
            target = stage + 1
    return target
