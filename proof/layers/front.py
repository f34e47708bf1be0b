"""Dominance: of the states that hold the same jobs, only the Pareto front of the times is kept."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import Function, Memory, Value, Variables, inline, kernel, stopped, traced
from bhfsp.proof.layers.states import LANES, Shop, copy_state, new_states, width_of


class Pool(NamedTuple):
    """States with the same waiting jobs, each with its link."""

    states: Array
    links: Array


class Sieve(NamedTuple):
    """Room to sift a pool in."""

    sums: Array
    counts: Array  # of a counting sort, and then a hash table of the held jobs
    order: Array
    following: Array  # the next state that holds the same jobs
    front: Array  # blocks of LANES states, each with a vector for each time


def new_sieve(shop: Shop, capacity: int) -> Sieve:
    sums, counts, order, following = (np.empty(n * capacity + 8, np.int64) for n in (1, 2, 1, 1))
    return Sieve(sums, counts, order, following, new_states(shop, capacity + LANES))


@kernel
def sift(shop: Shop, sieve: Sieve, source: Pool, count: int, target: Pool, stop: Array) -> int:
    """Copies the states that no other dominates, and counts them."""
    width, machines, size = width_of(shop), shop.held[0], 2 * count + 1
    _sort_by_sum(shop, sieve, source.states, count)
    _chain_by_held_jobs(shop, sieve, source.states, count)
    kept = 0
    for slot in range(size):
        index, members = sieve.counts[slot], 0
        while index >= 0 and not stopped(stop):
            state = source.states[index * width :]
            if not (members and _is_dominated(sieve.front, members, state, machines)):
                if sieve.following[index] >= 0:
                    _join(sieve.front, members, state, machines)
                members += 1
                copy_state(target.states[kept * width :], state, width)
                target.links[kept] = source.links[index]
                kept += 1
            index = sieve.following[index]
    return kept


@inline
def _sort_by_sum(shop: Shop, sieve: Sieve, states: Array, count: int) -> None:
    """A state can dominate only one with a larger sum. A rough order costs little dominance."""
    width, size, least, most = width_of(shop), 2 * count + 8, 2**62, 0
    for index in range(count):
        total = 0
        for machine in range(shop.held[0]):
            total += states[index * width + machine]
        sieve.sums[index], least, most = total, min(least, total), max(most, total)
    for rank in range(size):
        sieve.counts[rank] = 0
    scale = (size - 2) / (most - least + 1)
    for index in range(count):
        sieve.sums[index] = int((sieve.sums[index] - least) * scale)
        sieve.counts[sieve.sums[index] + 1] += 1
    for rank in range(1, size):
        sieve.counts[rank] += sieve.counts[rank - 1]
    for index in range(count):
        sieve.order[sieve.counts[sieve.sums[index]]] = index
        sieve.counts[sieve.sums[index]] += 1


@inline
def _chain_by_held_jobs(shop: Shop, sieve: Sieve, states: Array, count: int) -> None:
    """Each slot of the table begins a chain of the states that hold just the same jobs."""
    width, size, table = width_of(shop), 2 * count + 1, sieve.counts
    for slot in range(size):
        table[slot] = -1
    for rank in range(count - 1, -1, -1):
        index, mixed = sieve.order[rank], 0
        for at in range(shop.held[0], width):
            mixed = (mixed + states[index * width + at]) * 0x5851F42D4C957F2D
        slot = (mixed >> 33 & 0x7FFFFFFF) * size >> 31
        while table[slot] >= 0:
            differs = 0
            for at in range(shop.held[0], width):
                differs |= states[index * width + at] ^ states[table[slot] * width + at]
            if not differs:
                break
            slot = slot + 1 if slot + 1 < size else 0
        sieve.following[index], table[slot] = table[slot], index


@traced
def _is_dominated(f: Function, front: Memory, members: Value, state: Memory, times: Value) -> None:
    """Compares a state with LANES members of the front at once. The latest are the likeliest."""
    blocks = (members + LANES - 1) >> 5
    with f.loop(0, blocks) as step:
        block = front + (blocks - 1 - step) * times * LANES
        signs = Variables([f.constant(0, front.bits, LANES)])
        with f.loop(0, times) as at:
            own = state[at].spread(LANES)
            signs.set([signs.get()[0] | (own - block.load(at * LANES, LANES))])
        with f.when(~(signs.get()[0] >= 2 ** (front.bits - 1)).all()):
            f.give(1)
    f.give(0)


@traced
def _join(f: Function, front: Memory, members: Value, state: Memory, times: Value) -> None:
    """The first member of a block fills all of its lanes."""
    block, lane = front + (members >> 5) * times * LANES, members & LANES - 1
    with f.either(lane.equals(0)) as (then, otherwise):
        with then, f.loop(0, times) as at:
            block[at * LANES] = state[at].spread(LANES)
        with otherwise, f.loop(0, times) as at:
            block[at * LANES + lane] = state[at]
    f.give(0)
