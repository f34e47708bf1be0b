"""The bounds that prune a state, and the rules that raise its times."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    inline,
    maximum,
    minimum,
    traced,
    where,
)
from bhfsp.proof.layers.states import LANES, NOBODY, Shop, new_states, width_of


class Reserves(NamedTuple):
    """What the other end has learnt: the machine time without work that a stage must still have.

    It depends on the set of jobs that have yet to leave the stage. A set's index is the sum of its
    jobs' codes. In a flow shop, one more row is for all stages together.
    """

    waste: Array  # stage × index
    codes: Array


class Group(NamedTuple):
    """What the states with one set of waiting jobs share."""

    facts: Array
    room: Array  # for each stage, its machine time within the limit, less the waiting jobs' work
    absent: Array  # for each job, 0 if it waits and else −1
    reach: Array  # scratch: when each job could reach a stage
    ceiling: Array  # scratch: the latest times that a parent may have


LIMIT, INDEX = range(2)


def new_group(shop: Shop) -> Group:
    facts, room = np.zeros(2, np.int64), np.zeros(len(shop.first), np.int64)
    ceiling = np.full_like(new_states(shop, 1), -1)
    return Group(facts, room, np.full_like(shop.heads, -1), +shop.heads, ceiling)


@inline
def begin_group(shop: Shop, reserves: Reserves, group: Group, waiting: int, limit: int) -> None:
    stages, index = len(shop.times), 0
    for stage in range(stages):
        group.room[stage] = (shop.first[stage + 1] - shop.first[stage]) * limit
    for job in range(1, len(shop.twins)):
        waits = waiting >> job & 1
        group.absent[job], index = waits - 1, index + waits * reserves.codes[job]
    group.facts[LIMIT], group.facts[INDEX], group.room[stages] = limit, index, 0
    for stage in range(stages):
        for job in range(len(shop.heads)):
            group.room[stage] -= shop.times[stage, job] & ~group.absent[job]
        group.room[stages] += group.room[stage]


@inline
def has_room(shop: Shop, reserves: Reserves, group: Group, state: Array, stage: int) -> bool:
    """Whether a stage's times, its remaining work and its reserve fit within the limit.

    Any mover is at this stage.
    """
    room, index = group.room[stage], group.facts[INDEX] + reserves.codes[state[width_of(shop) - 1]]
    for machine in range(shop.first[stage], shop.first[stage + 1]):
        room -= state[machine]
    for at in range(shop.held[0], shop.held[stage]):
        room, index = room - shop.times[stage, state[at]], index + reserves.codes[state[at]]
    for at in range(shop.held[stage], shop.held[stage + 1]):
        index += reserves.codes[state[at]]
    return room >= reserves.waste[stage, index]


@inline
def set_ceiling(shop: Shop, reserves: Reserves, group: Group, job: int) -> bool:
    """In a flow shop: the latest times at which the job can still follow. False if none will do."""
    latest = group.facts[LIMIT] - shop.after[len(shop.times) - 1, job]
    for stage in range(len(shop.times) - 1, -1, -1):
        room = group.room[stage] - reserves.waste[stage, group.facts[INDEX]]
        latest = min(latest, room) - shop.times[stage, job]
        if latest < 0:
            return False
        group.ceiling[stage] = latest
    return shop.heads[job] <= latest


@inline
def has_room_in_all(shop: Shop, reserves: Reserves, group: Group, state: Array) -> bool:
    """In a flow shop, the same as `has_room` for the sum over the stages."""
    stages = len(shop.times)
    room = group.room[stages]
    for stage in range(stages):
        room -= state[stage]
    return room >= reserves.waste[stages, group.facts[INDEX]]


@inline
def tighten(shop: Shop, reserves: Reserves, group: Group, state: Array) -> bool:
    """Raises each time to what the other stages imply. False if the state is then hopeless.

    That changes no completion, but it sharpens the bounds and lets more states dominate others.
    """
    first, held, last, limit = shop.first, shop.held, len(shop.times) - 1, group.facts[LIMIT]
    reach, jobs = group.reach, len(group.reach)
    _begin_reach(reach, shop.heads, group.absent, jobs)
    _advance(reach, shop.times[0], state[0], jobs)
    for stage in range(1, last + 1):
        begin, end = first[stage], first[stage + 1]
        free = end - begin
        for at in range(held[stage], held[stage + 1]):
            free -= state[at] != NOBODY
        raises = end - begin > 1 or stage == last
        if raises and not _raise_to_arrivals(state[begin:], free, reach, jobs, limit):
            return False
        _advance(reach, shop.times[stage], state[begin], jobs)
        for machine in range(begin + free, end):
            state[machine] = max(state[machine], state[end])
            _set_lane(reach, state[held[stage] + machine - begin - 1], state[machine])
        if not has_room(shop, reserves, group, state, stage):
            return False
    return True


@traced
def _begin_reach(f: Function, reach: Memory, heads: Memory, absent: Memory, jobs: Value) -> None:
    with f.loop(0, jobs >> 5) as part:
        reach[part * LANES] = heads.load(part * LANES, LANES) | absent.load(part * LANES, LANES)
    f.give(0)


@traced
def _advance(f: Function, reach: Memory, times: Memory, free: Value, jobs: Value) -> None:
    """Each job passes a stage, as if it were the next one there."""
    with f.loop(0, jobs >> 5) as part:
        start = maximum(reach.load(part * LANES, LANES), free)
        reach[part * LANES] = capped_sum(start, times.load(part * LANES, LANES))
    f.give(0)


@traced
def _set_lane(f: Function, reach: Memory, job: Value, time: Value) -> None:
    base = job - (job & LANES - 1)
    old = reach.load(base, LANES)
    reach[base] = where(f.ramp(reach.bits, LANES).equals(job - base), old.like(time), old)
    f.give(0)


@traced
def _raise_to_arrivals(
    f: Function, times: Memory, count: Value, reach: Memory, jobs: Value, limit: Value
) -> None:
    """The nth free machine is of no use before the nth least arrival, if there is one."""
    never = 2**reach.bits - 1
    lowest = Variables([f.constant(0, reach.bits)])
    with f.loop(0, count) as machine:
        least, ties = Variables([f.constant(never, reach.bits)]), Variables([f.constant(0)])
        with f.loop(0, jobs >> 5) as part:
            arrivals = reach.load(part * LANES, LANES)
            arrivals = where(arrivals < lowest.get()[0], arrivals.like(never), arrivals)
            least.set([minimum(least.get()[0], arrivals.least())])
        [arrival] = least.get()
        with f.when(arrival.equals(never)):
            f.give(1)
        with f.when(arrival.resized(64) > limit):
            f.give(0)
        times[machine] = maximum(times[machine], arrival)
        with f.loop(0, jobs >> 5) as part:
            ties.set([ties.get()[0] + (reach.load(part * LANES, LANES) <= arrival).ones()])
        lowest.set([where(ties.get()[0] > machine + 1, arrival, arrival + 1)])
    f.give(1)
