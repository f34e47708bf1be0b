"""Annealing on a line with one machine at every stage, where heads and tails price a move."""

from typing import Any, NamedTuple

from bhfsp.heuristics.decoders import Pricer, play, propose, shift, trace
from bhfsp.heuristics.search.walk import REACH, Walk, arrive, is_over, next_anchor, threshold
from bhfsp.instances import Array
from bhfsp.jit import below, call, entry, inline, kernel


class Sides(NamedTuple):
    """What it takes to see a sequence from both of its ends."""

    mirror: Pricer
    reverse: Array
    targets: Array
    price_span: int
    sweep: int
    kinds: int  # of batches, of which two are insertions and the others swaps


@entry("annealing for flow shops")
def anneal_flow_shop(
    walk: Walk, pricer: Pricer, sides: Sides, first: int, temperature: float, batches: int
) -> None:
    """Like `anneal`. An insertion batch tries a run of jobs at every position on one side."""
    sequence, jobs = walk.sequence, len(walk.sequence)
    _reflect(sequence, sides.reverse)
    for _ in range(batches):
        if is_over(walk, pricer):
            break
        anchor, kind = next_anchor(walk, first), below(walk.rng, sides.kinds)
        if kind == 0:
            _insert_later(
                walk, pricer, sides.mirror, sides, sequence, sides.reverse, anchor, temperature
            )
        elif kind == 1:
            anchor = jobs - 2 - anchor
            _insert_later(
                walk, sides.mirror, pricer, sides, sides.reverse, sequence, anchor, temperature
            )
        else:
            _swap(walk, pricer, sides, anchor, temperature)


@kernel
def _insert_later(
    walk: Walk,
    pricer: Pricer,
    other: Pricer,
    sides: Sides,
    sequence: Array,
    reverse: Array,
    begin: int,
    temperature: float,
) -> None:
    jobs = len(sequence)
    count, end = min(pricer.lanes, jobs - 1 - begin), min(jobs, begin + REACH)
    for lane in range(count):
        propose(pricer, lane, sequence, begin + lane, begin + lane, False)
    trace(other, reverse, jobs - begin)
    call(sides.sweep, (*_span(pricer, other, sequence, begin, end), sides.targets))
    lane = _accepted_lane(walk, pricer, count, temperature)
    if lane >= 0:
        shift(sequence, begin + lane, sides.targets[lane])
        _reflect(sequence, reverse)
        arrive(walk, pricer.makespans[lane])


@kernel
def _swap(walk: Walk, pricer: Pricer, sides: Sides, begin: int, temperature: float) -> None:
    sequence, jobs = walk.sequence, len(walk.sequence)
    end = begin + 2 + below(walk.rng, min(REACH, jobs - 1 - begin))
    count = 0
    for near in range(begin, min(begin + pricer.lanes // 8, end)):
        for far in range(max(near + 1, end - 8), end):
            if walk.kinds[sequence[near]] != walk.kinds[sequence[far]]:
                propose(pricer, count, sequence, near, far, True)
                count += 1
    trace(sides.mirror, sides.reverse, jobs - end)
    call(sides.price_span, _span(pricer, sides.mirror, sequence, begin, end))
    lane = _accepted_lane(walk, pricer, count, temperature)
    if lane >= 0:
        play(pricer, lane, sequence)
        _reflect(sequence, sides.reverse)
        arrive(walk, pricer.makespans[lane])


@inline
def _span(pricer: Pricer, other: Pricer, sequence: Array, begin: int, end: int) -> tuple[Any, ...]:
    """The arguments for pricing moves within sequence[begin:end], once their head is traced."""
    trace(pricer, sequence, begin)
    head = pricer.code.table, pricer.code.trail[begin], sequence, begin, end
    return *head, pricer.batch, other.code.trail, pricer.makespans


@inline
def _accepted_lane(walk: Walk, pricer: Pricer, count: int, temperature: float) -> int:
    """A random one of the lanes that the temperature allows, or −1."""
    cutoff, chosen, seen = threshold(walk, temperature), -1, 0
    for lane in range(count):
        if pricer.makespans[lane] < cutoff:
            seen += 1
            chosen = lane if below(walk.rng, seen) == 0 else chosen
    return chosen


@inline
def _reflect(sequence: Array, reverse: Array) -> None:
    for position in range(len(sequence)):
        reverse[len(sequence) - 1 - position] = sequence[position]
