"""From one layer to the next, a set of waiting jobs at a time.

All the children with one set are made together, from the parents that have one more job waiting.
So they are sifted in the CPU's cache, and threads that take different sets share nothing.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import entry, inline, stopped
from bhfsp.proof.layers.front import Pool, Sieve, new_sieve, sift
from bhfsp.proof.layers.moves import HOPELESS, enter, follow, is_outdone, leave, may_leave
from bhfsp.proof.layers.pruning import (
    Group,
    Reserves,
    begin_group,
    has_room_in_all,
    new_group,
    set_ceiling,
    tighten,
)
from bhfsp.proof.layers.states import NOBODY, Shop, copy_state, is_within, new_states, width_of
from bhfsp.proof.layers.window import MAX_CHOICES

NEXT_SET, GROUPS, STATES, WORK = range(4)  # what `expand` has done
OVERFLOW = -1
_WORTH_SIFTING = 8  # states, within a step
_NO_SET = 2**63 - 1

# A link is the index of a state's parent, the job that entered, and the machines that were chosen.
PARENT_SHIFT, JOB_SHIFT = 33, 27


class Layer(NamedTuple):
    """States in groups, by rising set of waiting jobs."""

    states: Array
    sets: Array
    begins: Array
    ends: Array


class Bench(NamedTuple):
    """One thread's room. `made` and `links` are what it hands in."""

    made: Layer
    links: Array
    facts: Array
    group: Group
    one: Pool
    other: Pool
    sieve: Sieve
    cursors: Array  # for each job, the next group of parents in which it waits
    leads: Array  # and the set of that group's children


def new_bench(shop: Shop, capacity: int) -> Bench:
    def numbers(count: int) -> Array:
        return np.empty(count, np.int64)

    made = Layer(new_states(shop, 2 * capacity), *(numbers(capacity) for _ in range(3)))
    one, other = (Pool(new_states(shop, capacity), numbers(capacity)) for _ in range(2))
    facts, cursors, leads = numbers(4), numbers(len(shop.twins)), numbers(len(shop.twins))
    sieve = new_sieve(shop, capacity)
    return Bench(
        made, numbers(2 * capacity), facts, new_group(shop), one, other, sieve, cursors, leads
    )


@entry("the search by layers")
def expand(
    shop: Shop,
    reserves: Reserves,
    parents: Layer,
    bench: Bench,
    stop: Array,
    origin: int,
    limit: int,
    begin: int,
    end: int,
) -> int:
    """Makes the children whose sets are from `begin` to below `end`, until the bench is full.

    The step moves a job out of the stage `origin`. Gives OVERFLOW if one set needs a larger bench.
    """
    facts, made, capacity = bench.facts, bench.made, len(bench.one.links)
    facts[GROUPS] = facts[STATES] = facts[WORK] = 0
    for job in range(len(shop.twins)):
        bench.cursors[job] = _first_from(parents.sets, begin, 0) - 1
        _seek(shop, parents, bench, job, origin, begin)
    while True:
        waiting = end
        for lead in bench.leads:
            waiting = min(waiting, lead)
        facts[NEXT_SET] = waiting
        if waiting == end or facts[STATES] >= capacity:
            return 0
        begin_group(shop, reserves, bench.group, waiting, limit)
        count = _children(shop, reserves, parents, bench, stop, origin, waiting)
        if count == OVERFLOW or stopped(stop):
            return count
        if count:
            group = facts[GROUPS]
            made.sets[group], made.begins[group] = waiting, facts[STATES]
            made.ends[group] = facts[STATES] + count
            facts[GROUPS], facts[STATES] = group + 1, facts[STATES] + count


@inline
def _first_from(sets: Array, least: int, own: int) -> int:
    """The first set that is `least` or more without `own`. Their sum could overflow."""
    low, high = 0, len(sets)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if sets[middle] - own < least else (low, middle)
    return low


@inline
def _seek(shop: Shop, parents: Layer, bench: Bench, job: int, origin: int, least: int) -> None:
    """Moves a job's cursor on. When no job waits any more, NOBODY enters."""
    bench.leads[job], own = _NO_SET, (1 << job) & ~1
    if (job == NOBODY) == (origin > 0):
        cursor = max(bench.cursors[job] + 1, 0)
        if cursor < len(parents.sets) and parents.sets[cursor] - own < least:
            cursor = _first_from(parents.sets, least, own)
        while cursor < len(parents.sets):
            if parents.sets[cursor] & (own | shop.before[job]) == own:
                bench.cursors[job], bench.leads[job] = cursor, parents.sets[cursor] - own
                return
            cursor += 1


@inline
def _children(
    shop: Shop,
    reserves: Reserves,
    parents: Layer,
    bench: Bench,
    stop: Array,
    origin: int,
    waiting: int,
) -> int:
    one, other, width, count, stage = bench.one, bench.other, width_of(shop), 0, 0
    for job in range(len(bench.leads)):
        if bench.leads[job] == waiting:
            group = bench.cursors[job]
            span = parents.begins[group], parents.ends[group]
            bench.facts[WORK] += 4 + span[1] - span[0]
            if count + (span[1] - span[0]) * shop.first[1] > len(one.links):
                return OVERFLOW
            if shop.is_flow_shop:
                count = _follow_all(shop, reserves, bench, parents.states, span, job, count)
            else:
                count, reached = _enter_all(shop, reserves, bench, parents.states, span, job, count)
                stage = max(stage, reached, origin)
            _seek(shop, parents, bench, job, origin, waiting)
    while count and stage:
        if count > _WORTH_SIFTING:
            count = sift(shop, bench.sieve, one, count, other, stop)
            one, other = other, one
        bench.facts[WORK] += 4 * count
        if count * (shop.first[stage + 1] - shop.first[stage]) > len(other.links):
            return OVERFLOW
        count, stage = _leave_all(shop, reserves, bench.group, one, count, stage, other)
        one, other = other, one
    if not shop.is_flow_shop:
        count = _tighten_all(shop, reserves, bench.group, one, count)
    bench.facts[WORK] += 4 * count
    made = bench.facts[STATES]
    target = Pool(bench.made.states[made * width :], bench.links[made:])
    return sift(shop, bench.sieve, one, count, target, stop) if count else 0


@inline
def _follow_all(
    shop: Shop,
    reserves: Reserves,
    bench: Bench,
    parents: Array,
    span: tuple[int, int],
    job: int,
    count: int,
) -> int:
    """In a flow shop, one comparison of vectors tells whether a parent can have this child."""
    group, pool, width = bench.group, bench.one, width_of(shop)
    if not set_ceiling(shop, reserves, group, job):
        return count
    for index in range(span[0], span[1]):
        parent = parents[index * width :]
        if is_within(parent, group.ceiling, width):
            child = pool.states[count * width :]
            follow(shop, child, parent, job)
            pool.links[count] = index << PARENT_SHIFT | job << JOB_SHIFT
            count += has_room_in_all(shop, reserves, group, child)
    return count


@inline
def _enter_all(
    shop: Shop,
    reserves: Reserves,
    bench: Bench,
    parents: Array,
    span: tuple[int, int],
    job: int,
    count: int,
) -> tuple[int, int]:
    """Also gives the stage that the children have filled, which is the same for all, or 0."""
    pool, width, filled = bench.one, width_of(shop), 0
    for index in range(span[0], span[1]):
        parent = parents[index * width :]
        for machine in range(shop.first[1] if job else 1):
            if job and is_outdone(shop, parent, job, machine):
                continue
            child = pool.states[count * width :]
            copy_state(child, parent, width)
            stage = enter(shop, reserves, bench.group, child, job, machine) if job else 0
            pool.links[count] = index << PARENT_SHIFT | job << JOB_SHIFT | machine
            count, filled = count + (stage != HOPELESS), max(filled, stage)
    return count, filled


@inline
def _leave_all(
    shop: Shop, reserves: Reserves, group: Group, source: Pool, count: int, stage: int, target: Pool
) -> tuple[int, int]:
    width, machines = width_of(shop), shop.first[stage + 1] - shop.first[stage]
    made = filled = 0
    for index in range(count):
        parent, link = source.states[index * width :], source.links[index]
        for machine in range(machines):
            if may_leave(shop, parent, stage, machine):
                child = target.states[made * width :]
                copy_state(child, parent, width)
                reached = leave(shop, reserves, group, child, stage, machine)
                target.links[made] = link + (link & MAX_CHOICES - 1) * (machines - 1) + machine
                made, filled = made + (reached != HOPELESS), max(filled, reached)
    return made, filled


@inline
def _tighten_all(shop: Shop, reserves: Reserves, group: Group, pool: Pool, count: int) -> int:
    width, kept = width_of(shop), 0
    for index in range(count):
        state = pool.states[index * width :]
        if tighten(shop, reserves, group, state):
            for at in range(width):
                pool.states[kept * width + at] = state[at]
            pool.links[kept] = pool.links[index]
            kept += 1
    return kept
