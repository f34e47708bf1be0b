"""A real line's setups and downtime, as vector code reads them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import (
    Function,
    Lookup,
    Memory,
    Value,
    Variables,
    can_gather,
    capped_sum,
    gathered,
    where,
)

_MOST_UNROLLED = 2  # periods of a machine


@dataclass(frozen=True)
class Setups:
    """A machine's *mark* stands for its last family. With few families, a mark plus the next
    family is an index for a `Lookup`. With more, each lane reads its own setups."""

    stages: tuple[int, ...] = ()
    families: int = 1
    bits: int = 16
    value_bytes: int = 1

    @staticmethod
    def of(problem: Problem, bits: int) -> "Setups":
        if not (setups := problem.features.setups):
            return Setups()
        longest, families = (
            max(int(m.max()) for m in setups.values()),
            next(iter(setups.values())).shape[1],
        )
        return Setups(tuple(sorted(setups)), families, bits, -(-longest.bit_length() // 8))

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup((self.families + 1) * self.families, self.bits, self.value_bytes)

    @property
    def bytes(self) -> int:
        return len(self.stages) * self._lookup.row_bytes

    @property
    def first_mark(self) -> int:
        return self.families * (self.families if self._lookup.is_quick else 1)

    def mark(self, family: Value) -> Value:
        return family * self.families if self._lookup.is_quick else family

    def lay_out(self, problem: Problem) -> Array:
        rows = np.zeros((len(self.stages), self._lookup.row_bytes), np.uint8)
        matrices = np.array([problem.features.setups[stage] for stage in self.stages], np.int64)
        if self.stages and self._lookup.is_quick:
            self._lookup.fill(rows, matrices.reshape(len(rows), -1))
        elif self.stages:  # all that one job can need stands together
            by_family = matrices.transpose(2, 0, 1).ravel()
            rows.ravel().view(f"u{self.bits // 8}")[: matrices.size] = by_family
        return rows.ravel()

    def read(
        self, f: Function, table: Memory, marks: dict[int, list[Value]], family: Value
    ) -> dict[int, list[Value]]:
        """The setup for a family on each machine, by stage as the marks are."""
        rows = [row for row, own in enumerate(marks.values()) for _ in own]
        size = self.families + 1
        flat = [mark for own in marks.values() for mark in own]

        def of_one_lane(to: Value, *lasts: Value) -> list[Value]:
            own = table.of(self.bits) + to.resized(64) * (len(self.stages) * size)
            return [(own + last)[row * size] for row, last in zip(rows, lasts, strict=True)]

        if self._lookup.is_quick or not flat:
            pairs = zip(rows, flat, strict=True)
            setups = (self._lookup.read(table, row, mark + family) for row, mark in pairs)
        elif family.lanes and can_gather(self.bits):
            own = family.resized(32) * (len(self.stages) * size)
            pairs = zip(rows, flat, strict=True)
            setups = (gathered(table.of(self.bits) + row * size, own + mark) for row, mark in pairs)
        else:
            setups = (setup for setup in f.lane_by_lane(of_one_lane, family, *flat))
        return {stage: [next(setups) for _ in own] for stage, own in marks.items()}


@dataclass(frozen=True)
class Downtime:
    """Each machine's periods stand in a row, as pairs of from and to."""

    counts: tuple[tuple[tuple[int, int], int], ...] = ()  # by stage and machine
    bits: int = 16

    @staticmethod
    def of(problem: Problem, bits: int) -> "Downtime":
        periods = sorted(problem.features.downtime.items())
        return Downtime(tuple((machine, len(rows)) for machine, rows in periods), bits)

    def lay_out(self, problem: Problem) -> Array:
        rows = np.vstack(
            [np.zeros((0, 2), np.int64), *(problem.features.downtime[m] for m, _ in self.counts)]
        )
        return (
            rows.clip(max=2 ** min(self.bits, 62) - 1)
            .astype(f"u{self.bits // 8}")
            .ravel()
            .view(np.uint8)
        )

    def cleared(
        self, f: Function, table: Memory, stage: int, machine: int, start: Value, time: Value
    ) -> Value:
        """The earliest start, from the given one on, at which the work meets no period."""
        count = dict(self.counts).get((stage, machine), 0)
        earlier = sum(count for other, count in self.counts if other < (stage, machine))
        periods = table.of(self.bits) + 2 * earlier

        def behind(start: Value, index: Value | int) -> Value:
            since, until = periods[index * 2], start.like(periods[index * 2 + 1])
            return where((start < until) & (capped_sum(start, time) > since), until, start)

        if count <= _MOST_UNROLLED:
            for number in range(count):
                start = behind(start, number)
            return start
        # From the first period that ends after some lane's start, while any lane meets one.
        is_allowed = time < 2**self.bits - 1
        least = start.least() if start.lanes else start
        index, moved = Variables([f.constant(0)]), Variables([start])
        for bit in reversed(range(count.bit_length())):
            [low] = index.get()
            is_within = low + 2**bit <= count
            is_over = periods[where(is_within, low + 2**bit, 1) * 2 - 1] <= least
            index.set([where(is_within & is_over, low + 2**bit, low)])

        def some_lane_meets() -> Value:
            [at], [start] = index.get(), moved.get()
            meets = is_allowed & (capped_sum(start, time) > periods[where(at < count, at, 0) * 2])
            return (at < count) & (~(~meets).all() if meets.lanes else meets)

        with f.loop_while(some_lane_meets):
            moved.set([behind(moved.get()[0], index.get()[0])])
            index.set([index.get()[0] + 1])
        return moved.get()[0]
