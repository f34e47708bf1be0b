"""Pricing from both ends, for a plain line with one machine at every stage.

A *cut* k lies before position k of the sequence. Its *heads* are the times at which the jobs before
it leave the stages, and its *tails* are the times that the other jobs need from each stage on. The
makespan is the largest sum of a head and its tail, at any cut.

A change to the sequence is forgotten a few jobs later, but for a shift in time. So two changes that
lie apart add up, and the cost of putting a job anywhere can be estimated in O(S) a position.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from bhfsp.heuristics.decoders.decoder import MAX_LANES
from bhfsp.heuristics.decoders.in_order import InOrder
from bhfsp.heuristics.decoders.scores import WORST
from bhfsp.instances import Array, Problem
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    aligned_rows,
    maximum,
    minimum,
    register_bits,
    where,
)

SHORT_BLOCK = 3  # jobs. A longer block is priced by its two ends alone.
_HEADS, _TAILS, _TIMES = range(3)

Column = Callable[[int, Value], list[Value]]  # a part of `cuts`, at an offset from some cut


@dataclass(frozen=True)
class FlowShop(InOrder):
    """`cuts` has a column for each cut, with the heads, the tails and the next job's times."""

    has_tails = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        return problem.is_plain and not InOrder.suits(problem)

    def new_cuts(self) -> Array:
        rows = aligned_rows(3 * len(self.machines), self._columns * self.bits // 8)
        return rows.view(f"u{self.bits // 8}")

    def survey(
        self,
        f: Function,
        table: Memory,
        sequence: Memory,
        cuts: Memory,
        first: Value,
        begin: Value,
        end: Value,
        last: Value,
    ) -> None:
        """Updates the cuts from `first` to `last`, after a change to sequence[begin:end]."""
        with f.loop(begin, end) as position:
            self._store(cuts, _TIMES, position, self._times(table, sequence[position]))
        heads = Variables(self._load(cuts, _HEADS, begin))
        with f.loop(begin, last) as position:
            heads.set(_after(heads.get(), self._times(table, sequence[position])))
            self._store(cuts, _HEADS, position + 1, heads.get())
        tails = Variables(self._load(cuts, _TAILS, end)[::-1])
        with f.loop(0, end - first) as count:
            position = end - 1 - count
            tails.set(_after(tails.get(), self._times(table, sequence[position])[::-1]))
            self._store(cuts, _TAILS, position, tails.get()[::-1])
        f.give(0)

    def price_span(
        self, f: Function, table: Memory, sequence: Memory, cuts: Memory, begin: Value, end: Value
    ) -> None:
        """Gives the exact makespan with other jobs in sequence[begin:end]."""
        heads = Variables(self._load(cuts, _HEADS, begin))
        with f.loop(begin, end) as position:
            heads.set(_after(heads.get(), self._times(table, sequence[position])))
        f.give(_joined(heads.get(), self._load(cuts, _TAILS, end)))

    def estimate(
        self,
        f: Function,
        cuts: Memory,
        first: Value,
        last: Value,
        position: Value,
        own: Value,
        other: Value,
        makespan: Value,
        estimates: Memory,
    ) -> None:
        """For each cut from `first` to `last`, the makespan if the `other` jobs behind it changed
        places with the `own` jobs from `position` on. Gives the least of them.

        Sums may wrap around, which at worst makes an estimate wrong.
        """
        lanes = min(register_bits() // self.bits, MAX_LANES)
        highest = f.constant(min(self.largest, WORST), self.bits, lanes)
        least = Variables([highest])

        def here(part: int, offset: Value) -> list[Value]:
            return [highest.like(value) for value in self._column(cuts, part, position + offset)]

        with f.loop(0, (last - first >> lanes.bit_length() - 1) + 1) as vector:
            cut = first + vector * lanes

            def there(part: int, offset: Value) -> list[Value]:
                return self._column(cuts, part, cut + offset, lanes)

            going = _fit(f, there, other, here, own, makespan)
            coming = _fit(f, here, own, there, other, makespan)
            begin = f.ramp(self.bits, lanes) + cut
            is_apart = (begin + other < position) | (begin > position + own)
            total = minimum(going + coming - makespan, highest)
            total = where(is_apart & (begin + other <= last), total, highest)
            estimates.of(self.bits)[cut] = total
            least.set([minimum(least.get()[0], total)])
        f.give(least.get()[0].least())

    @property
    def _columns(self) -> int:
        """With room for a vector's overshoot. An odd multiple spreads the rows over the cache."""
        return ((self.jobs + SHORT_BLOCK) // MAX_LANES + 2 | 1) * MAX_LANES

    def _rows(self, cuts: Memory, part: int, cut: Value) -> list[Memory]:
        column, stages = cuts.of(self.bits) + cut, len(self.machines)
        return [column + (part * stages + stage) * self._columns for stage in range(stages)]

    def _column(self, cuts: Memory, part: int, cut: Value, lanes: int = 0) -> list[Value]:
        return [row.load(0, lanes) for row in self._rows(cuts, part, cut)]

    def _load(self, cuts: Memory, part: int, cut: Value) -> list[Value]:
        return [value.resized(64) for value in self._column(cuts, part, cut)]

    def _store(self, cuts: Memory, part: int, cut: Value, values: list[Value]) -> None:
        for row, value in zip(self._rows(cuts, part, cut), values, strict=True):
            row[0] = value

    def _times(self, table: Memory, job: Value) -> list[Value]:
        return [time.resized(64) for time in self.times_of(table, job)]


def _fit(
    f: Function, gap: Column, width: Value, block: Column, length: Value, makespan: Value
) -> Value:
    """The makespan with a block of `length` jobs in the place of `width` others."""
    zero = f.constant(0)
    result = Variables(gap(_HEADS, zero)[:1])
    with f.either(length > SHORT_BLOCK) as (is_long, is_short):
        with is_long:
            into = _joined(gap(_HEADS, zero), block(_TAILS, zero))
            result.set([into + _joined(block(_HEADS, length), gap(_TAILS, width)) - makespan])
        with is_short:
            heads = Variables(gap(_HEADS, zero))
            with f.loop(0, length) as offset:
                heads.set(_after(heads.get(), block(_TIMES, offset)))
            result.set([_joined(heads.get(), gap(_TAILS, width))])
    return result.get()[0]


def _after(heads: list[Value], times: list[Value]) -> list[Value]:
    """The heads after one more job, which leaves each stage once the next is free."""
    departures = heads[:1]
    for time, free in zip(times[:-1], heads[1:], strict=True):
        departures.append(maximum(departures[-1] + time, free))
    return [*departures[1:], departures[-1] + times[-1]]


def _joined(heads: list[Value], tails: list[Value]) -> Value:
    return reduce(maximum, (head + tail for head, tail in zip(heads, tails, strict=True)))
