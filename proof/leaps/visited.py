"""The table of visited nodes, which all threads share.

A node is dominated by one with the same jobs in the same stages and no later time. An entry holds
both in full, so a hash collision cannot prune anything. A full bucket forgets an entry, which
only means that some work may be done twice.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, entry, inline, kernel, stopped, swap_atomically
from bhfsp.proof.leaps.nodes import EMPTY, MOVES_LEFT, NOW, TOUCHED, WAITING, Path, Shop

_WAYS = 12  # entries in a bucket
_LOCKS = 4096
_KINDS_A_WORD, _KIND_BITS = 9, 6
_MOVES_SHIFT = 54  # the rest of an entry's second word tells how much work its node stands for


class Visited(NamedTuple):
    buckets: Array  # bucket × way × word: the key's words, and then the packed times
    locks: Array
    key_words: int
    time_bits: int
    guards: int  # a bit above each time in a word, so that one subtraction compares them all


def new_visited(shop: Shop, limit: int, size: int) -> Visited:
    """A table of at most `size` bytes, but one bucket at least, for times up to `limit`."""
    machines, time_bits = int(shop.first[-1]), max(limit, 1).bit_length() + 1
    key_words = 1 + -(-machines // _KINDS_A_WORD) + 2
    times_a_word = 63 // time_bits
    words = key_words + -(-machines // times_a_word)
    buckets = np.zeros((max(1, size // (8 * words * _WAYS)), _WAYS, words), np.int64)
    guards = sum(1 << time_bits * (field + 1) - 1 for field in range(times_a_word))
    return Visited(buckets, np.zeros(_LOCKS, np.int64), key_words, time_bits, guards)


@inline
def is_dominated(visited: Visited, shop: Shop, path: Path, depth: int, packed: Array) -> bool:
    """Otherwise the node is remembered, and its thread has to explore it."""
    _pack(visited, shop, path, depth, packed)
    index = _bucket_of(visited, packed)
    if swap_atomically(visited.locks, index % _LOCKS, 1):
        return False  # never wait for another thread: doing without the table is safe
    dominated = _look_up(visited, visited.buckets[index], packed)
    swap_atomically(visited.locks, index % _LOCKS, 0)
    return dominated


def is_crowded(visited: Visited) -> bool:
    return bool(np.mean(visited.buckets[:2000, -1, 1] != 0) > 0.03)


@entry("the growing of the proof's table")
def refill(visited: Visited, old_buckets: Array, stop: Array) -> None:
    for bucket in old_buckets:
        if stopped(stop):
            break
        for packed in bucket:
            if packed[1] != 0:
                _look_up(visited, visited.buckets[_bucket_of(visited, packed)], packed)


@inline
def _bucket_of(visited: Visited, packed: Array) -> int:
    mixed = 0
    for word in packed[: visited.key_words]:
        mixed = (mixed ^ word ^ (mixed >> 29)) * 0x5851F42D4C957F2D
    return ((mixed >> 32) & 0x7FFFFFFF) * len(visited.buckets) >> 31


@kernel
def _look_up(visited: Visited, bucket: Array, packed: Array) -> bool:
    victim, worth, guards = 0, 2**62, visited.guards
    for way in range(_WAYS):
        old = bucket[way]
        if old[1] == 0:  # never used, and neither are the ways behind it
            victim = way if worth >= 0 else victim
            break
        differs = 0
        for word in range(visited.key_words):
            differs |= old[word] ^ packed[word]
        value = old[1] >> _MOVES_SHIFT
        if not differs:
            old_wins = new_wins = guards
            for word in range(visited.key_words, len(packed)):
                old_wins &= (packed[word] | guards) - old[word]
                new_wins &= (old[word] | guards) - packed[word]
            if old_wins == guards:
                return True
            value = -1 if new_wins == guards else value
        if value < worth:
            victim, worth = way, value
    copy(bucket[victim], packed)
    return False


@inline
def _pack(visited: Visited, shop: Shop, path: Path, depth: int, packed: Array) -> None:
    facts, jobs, times = path.facts[depth], path.job[depth], path.time[depth]
    for word in range(len(packed)):
        packed[word] = 0
    packed[0] = facts[WAITING]
    packed[1] = min(facts[MOVES_LEFT], 511) << _MOVES_SHIFT  # at least 1: a leaf is not remembered
    if facts[TOUCHED]:  # of use at this instant alone, so no earlier node can stand in
        packed[visited.key_words - 2], packed[visited.key_words - 1] = facts[TOUCHED], facts[NOW]
    # Within a stage, machines are listed by the kind of their job and then by time.
    ranked, kind_word, kind_shift, time_word, time_shift = path.least[0], 1, 0, visited.key_words, 0
    for stage in range(len(shop.first) - 1):
        begin, end = shop.first[stage], shop.first[stage + 1]
        for machine in range(begin, end):
            kind = 0 if jobs[machine] == EMPTY else 1 + shop.kinds[jobs[machine], stage]
            value = kind << 56 | times[machine]
            for rank in range(begin, machine):
                ranked[rank], value = min(ranked[rank], value), max(ranked[rank], value)
            ranked[machine] = value
        for value in ranked[begin:end]:
            if kind_shift == _KINDS_A_WORD * _KIND_BITS:
                kind_word, kind_shift = kind_word + 1, 0
            if time_shift + visited.time_bits > 63:
                time_word, time_shift = time_word + 1, 0
            packed[kind_word] |= value >> 56 << kind_shift
            packed[time_word] |= (value & (1 << 56) - 1) << time_shift
            kind_shift, time_shift = kind_shift + _KIND_BITS, time_shift + visited.time_bits
