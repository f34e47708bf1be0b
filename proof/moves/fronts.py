"""A layer under construction, which keeps only the Pareto front of the states with one key."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, inline
from bhfsp.proof.moves.states import Plant

DOMINATED = -1  # in place of a state's bound
PARENT, JOB, MACHINE, START = range(4)  # of a link
COUNT, CURSOR, WORK = range(3)


class Fronts(NamedTuple):
    states: Array
    links: Array
    following: Array  # the next state of the same front, or −1
    table: Array  # open addressing: a hash of a key, and its front's first state plus 1
    facts: Array


def new_fronts(like: Array, capacity: int) -> Fronts:
    states, links = (np.empty((capacity, width), like.dtype) for width in (like.shape[-1], 4))
    table = np.zeros((capacity * 3 // 2, 2), np.int32)
    return Fronts(states, links, np.empty(capacity, np.int32), table, np.zeros(3, np.int64))


def bytes_a_state(like: Array) -> int:
    return (like.shape[-1] + 4) * like.itemsize + 16


@inline
def slot_of(plant: Plant, fronts: Fronts, state: Array) -> int:
    """Where the table has the state's key, or would take it."""
    mixed, size = 0, len(fronts.table)
    for index in range(plant.at.ready):
        mixed = (mixed + state[index]) * 0x5851F42D4C957F2D
    slot, mark = (mixed >> 33 & 0x7FFFFFFF) * size >> 31, mixed >> 16 & 0x7FFFFFFF
    while fronts.table[slot, 1]:
        if fronts.table[slot, 0] == mark:
            other, differs = fronts.states[fronts.table[slot, 1] - 1], 0
            for index in range(plant.at.ready):
                differs |= other[index] ^ state[index]
            if not differs:
                return slot
        slot = slot + 1 if slot + 1 < size else 0
    fronts.table[slot, 0] = mark
    return slot


@inline
def _dominates(plant: Plant, one: Array, other: Array) -> bool:
    signs = 0
    for index in range(plant.at.ready, plant.at.bound):
        signs |= other[index] - one[index]
    return signs >= 0


@inline
def is_dominated(plant: Plant, fronts: Fronts, slot: int, state: Array) -> bool:
    member = fronts.table[slot, 1] - 1
    while member >= 0:
        fronts.facts[WORK] += 1
        if _dominates(plant, fronts.states[member], state):
            return True
        member = fronts.following[member]
    return False


@inline
def join(plant: Plant, fronts: Fronts, slot: int, state: Array) -> int:
    """Drops the members that the state dominates. Gives its index, which may be one of theirs."""
    index, before, member = -1, -1, fronts.table[slot, 1] - 1
    while member >= 0:
        if not _dominates(plant, state, fronts.states[member]):
            before = member
        elif index < 0:
            index = before = member
        else:
            fronts.states[member, plant.at.bound] = DOMINATED
            fronts.following[before] = fronts.following[member]
        member = fronts.following[member]
    if index < 0:
        index = fronts.facts[COUNT]
        fronts.following[index], fronts.table[slot, 1] = fronts.table[slot, 1] - 1, index + 1
        fronts.facts[COUNT] += 1
    copy(fronts.states[index], state)
    return index
