"""Annealing on a line with one machine at every stage, where heads and tails price a move."""

from typing import Any, NamedTuple

from bhfsp._jit.kernels import entry, inline, kernel
from bhfsp._jit.primitives import call
from bhfsp._jit.rng import below
from bhfsp.heuristics._line import Line, play, propose, shift, trace
from bhfsp.heuristics._search.walk import REACH, Walk, arrive, is_over, next_anchor, threshold
from bhfsp.instances._ticks import Array


class Sides(NamedTuple):
    """What it takes to see a sequence from both of its ends."""

    mirror: Line
    reverse: Array
    targets: Array
    price_span: int
    sweep: int


@entry("annealing for flow shops")
def anneal_flow_shop(
    walk: Walk, line: Line, sides: Sides, first: int, temperature: float, batches: int
) -> None:
    """Like `anneal`. An insertion batch tries a run of jobs at every position on one side."""
    sequence, jobs = walk.sequence, len(walk.sequence)
    _reflect(sequence, sides.reverse)
    for _ in range(batches):
        if is_over(walk, line):
            break
        anchor, kind = next_anchor(walk, first), below(walk.rng, 8)
        if kind == 0:
            _insert_later(
                walk, line, sides.mirror, sides, sequence, sides.reverse, anchor, temperature
            )
        elif kind == 1:
            anchor = jobs - 2 - anchor
            _insert_later(
                walk, sides.mirror, line, sides, sides.reverse, sequence, anchor, temperature
            )
        else:
            _swap(walk, line, sides, anchor, temperature)


@kernel
def _insert_later(
    walk: Walk,
    line: Line,
    other: Line,
    sides: Sides,
    sequence: Array,
    reverse: Array,
    begin: int,
    temperature: float,
) -> None:
    jobs = len(sequence)
    count, end = min(line.lanes, jobs - 1 - begin), min(jobs, begin + REACH)
    for lane in range(count):
        propose(line, lane, sequence, begin + lane, begin + lane, False)
    trace(other, reverse, jobs - begin)
    call(sides.sweep, (*_span(line, other, sequence, begin, end), sides.targets))
    lane = _accepted_lane(walk, line, count, temperature)
    if lane >= 0:
        shift(sequence, begin + lane, sides.targets[lane])
        _reflect(sequence, reverse)
        arrive(walk, line.makespans[lane])


@kernel
def _swap(walk: Walk, line: Line, sides: Sides, begin: int, temperature: float) -> None:
    sequence, jobs = walk.sequence, len(walk.sequence)
    end = begin + 2 + below(walk.rng, min(REACH, jobs - 1 - begin))
    count = 0
    for near in range(begin, min(begin + line.lanes // 8, end)):
        for far in range(max(near + 1, end - 8), end):
            if walk.kinds[sequence[near]] != walk.kinds[sequence[far]]:
                propose(line, count, sequence, near, far, True)
                count += 1
    trace(sides.mirror, sides.reverse, jobs - end)
    call(sides.price_span, _span(line, sides.mirror, sequence, begin, end))
    lane = _accepted_lane(walk, line, count, temperature)
    if lane >= 0:
        play(line, lane, sequence)
        _reflect(sequence, sides.reverse)
        arrive(walk, line.makespans[lane])


@inline
def _span(line: Line, other: Line, sequence: Array, begin: int, end: int) -> tuple[Any, ...]:
    """The arguments for pricing moves within sequence[begin:end], once their head is traced."""
    trace(line, sequence, begin)
    head = line.code.table, line.code.trail[begin], sequence, begin, end
    return *head, line.batch, other.code.trail, line.makespans


@inline
def _accepted_lane(walk: Walk, line: Line, count: int, temperature: float) -> int:
    """A random one of the lanes that the temperature allows, or −1."""
    cutoff, chosen, seen = threshold(walk, temperature), -1, 0
    for lane in range(count):
        if line.makespans[lane] < cutoff:
            seen += 1
            chosen = lane if below(walk.rng, seen) == 0 else chosen
    return chosen


@inline
def _reflect(sequence: Array, reverse: Array) -> None:
    for position in range(len(sequence)):
        reverse[len(sequence) - 1 - position] = sequence[position]
