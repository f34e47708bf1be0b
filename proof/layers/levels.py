"""Layers in memory, and the making of one from another on threads."""

import math
import threading
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import Call
from bhfsp.proof.layers.expand import NEXT_SET, OVERFLOW, Bench, Layer, new_bench
from bhfsp.proof.layers.states import LANES, Shop, new_states, shop_of, width_of
from bhfsp.proof.layers.window import Window

_FIRST_CAPACITY = 1 << 13  # states, if the memory allows
_STATES_A_RANGE = 8000  # of parents, about, for each range of sets that a thread takes
_KEPT_BYTES = 500_000  # a larger layer is dropped once there is a deeper one
_ALL_SETS = 2**63 - 1


class OutOfRoom(Exception):
    """Not even a piece of the next layer fits into the memory."""


class Level:
    """A layer, or a piece of one, and the ranges of sets for which it has yet to make children."""

    def __init__(
        self, depth: int, layer: Layer, size: int, trail: tuple[Array, ...], whole: bool
    ) -> None:
        self.depth, self.layer, self.size, self.is_whole = depth, layer, size, whole
        self.trail = (
            trail  # the links of this layer and of those before it, as far as they are kept
        )
        counts = np.cumsum(layer.ends - layer.begins)
        cuts = layer.sets[np.searchsorted(counts, range(_STATES_A_RANGE, size, _STATES_A_RANGE))]
        self.ranges = deque(pairwise([0, *np.unique(cuts).tolist(), _ALL_SETS]))
        self.all_ranges, self.was_split = len(self.ranges), False
        self.bytes = sum(array.nbytes for array in layer)

    def indices(self) -> Iterator[int]:
        """Of its states, in an order that does not depend on the threads."""
        for begin, end in zip(self.layer.begins.tolist(), self.layer.ends.tolist(), strict=True):
            yield from range(begin, end)


def _root_level(shop: Shop, jobs: int) -> Level:
    states = np.zeros_like(new_states(shop, 1))
    sets, begins, ends = np.array([[(2 << jobs) - 2], [0], [1]], np.int64)
    return Level(0, Layer(states, sets, begins, ends), 1, (), whole=True)


class Benches:
    """The threads' rooms, which grow when a set needs it."""

    def __init__(self, shop: Shop, memory: int, threads: int) -> None:
        self.shop, self._bytes_a_state = shop, 5 * width_of(shop) * shop.times.itemsize + 12 * 8
        states = memory // 8 // self._bytes_a_state
        threads = min(threads, 1 + states // _FIRST_CAPACITY)
        capacity = max(min(states, _FIRST_CAPACITY), 1)
        self.all = [new_bench(shop, capacity) for _ in range(threads)]

    @property
    def bytes(self) -> int:
        return sum(len(bench.one.links) for bench in self.all) * self._bytes_a_state

    def enlarge(self, free_bytes: int) -> None:
        if self.bytes > free_bytes:
            raise OutOfRoom
        self.all = [new_bench(self.shop, 2 * len(bench.one.links)) for bench in self.all]


class Step:
    """The making of a level's children, or of as many as fit. It can be paused."""

    def __init__(self, shop: Shop, parent: Level, origin: int, room: int, link_room: int) -> None:
        self.shop, self.parent, self.origin, self.room = shop, parent, origin, room
        self._width, self._lock = width_of(shop), threading.Lock()
        self._bytes_a_state = self._width * shop.times.itemsize
        most = parent.size * len(shop.twins) * math.prod(np.diff(shop.first)[:-1].tolist())
        capacity = max(min(room // self._bytes_a_state, most, 2**30), 0)
        self._states = new_states(shop, capacity)  # only what is written takes up memory
        self._links = np.empty(min(capacity, link_room // 8), np.int64)
        self._capacity, self._groups = capacity, list[Array]()
        self.size = self.bytes = self.work = 0
        self.is_full = self.overflowed = False

    @property
    def is_done(self) -> bool:
        return self.is_full or not self.parent.ranges

    def work_on(self, call: Call, bench: Bench, limit: int, stop: Array, until: float) -> None:
        """For one thread: takes ranges of sets until none is left or `work` has reached `until`."""
        ranges, facts = self.parent.ranges, bench.facts
        while not (self.is_full or self.overflowed or stop[0]) and self.work < until:
            try:
                begin, end = ranges.popleft()
            except IndexError:
                return
            self.overflowed |= call(self.origin, limit, begin, end) == OVERFLOW
            if (reached := int(facts[NEXT_SET]) if self._hand_in(bench) else begin) < end:
                ranges.appendleft((reached, end))

    def _hand_in(self, bench: Bench) -> bool:
        _, groups, states, work = bench.facts.tolist()
        needed = states * self._bytes_a_state + groups * 3 * 8 * 3  # `level` copies the groups
        with self._lock:
            self.work += work
            if self.bytes + needed > self.room or self.size + states > self._capacity:
                self.is_full = True
                return False
            at, self.size, self.bytes = self.size, self.size + states, self.bytes + needed
        made, width = bench.made, self._width
        self._states[at * width : (at + states) * width] = made.states[: states * width]
        if at + states <= len(self._links):
            self._links[at : at + states] = bench.links[:states]
        if groups:
            parts = made.sets[:groups], made.begins[:groups] + at, made.ends[:groups] + at
            self._groups.append(np.array(parts))
        return True

    def level(self) -> Level | None:
        """The children, if there are any."""
        if not self.size:
            if self.is_full:
                raise OutOfRoom
            return None
        self._groups.sort(key=lambda groups: groups[0, 0])
        layer = Layer(self._states[: self.size * self._width + LANES], *np.hstack(self._groups))
        has_links = self.size <= len(self._links)
        trail = (self._links[: self.size].copy(), *self.parent.trail) if has_links else ()
        whole = self.parent.is_whole and not self.parent.was_split and not self.is_full
        self.parent.was_split = self.is_full
        return Level(self.parent.depth + 1, layer, self.size, trail, whole)


class End:
    """The search from one end of a window, as a stack of levels with the deepest on top.

    Below it are those whose children did not all fit. `before` is as in `Shop`.
    """

    def __init__(self, window: Window, mirrored: bool, limit: int, before: Array | int = 0) -> None:
        self.window, self.mirrored = window.mirror if mirrored else window, mirrored
        self.shop = shop_of(self.window, mirrored, limit, before)
        self.stack = [_root_level(self.shop, len(window.times))]
        self.kept = self.stack[:]  # whole layers by rising depth, to bound the other end with

    @property
    def bytes(self) -> int:
        return sum(level.bytes for level in {*self.stack, *self.kept})

    def push(self, level: Level) -> None:
        self.stack.append(level)
        if level.is_whole:
            self.kept = [*(each for each in self.kept if each.bytes <= _KEPT_BYTES), level]

    def deepest_with(self, stage: int, most: int) -> Level:
        """Of the kept layers, in which at most so many jobs have entered a stage."""
        entered = self.window.entered[:, stage]
        return next(level for level in self.kept[::-1] if entered[level.depth] <= most)
