"""Annealing on a line with setups and one machine at every stage, by sweeps of insertions."""

from typing import NamedTuple

from bhfsp.heuristics.decoders import Pricer, propose, shift, trace
from bhfsp.heuristics.search.walk import REACH, Walk, arrive, is_over, next_anchor, threshold
from bhfsp.instances import Array
from bhfsp.jit import below, call, entry, inline, kernel


class Sides(NamedTuple):
    """What it takes to see a sequence from both of its ends."""

    mirror: Pricer
    reverse: Array
    targets: Array
    sweep: int


@entry("annealing for flow shops with setups")
def anneal_sweeps(
    walk: Walk, pricer: Pricer, sides: Sides, first: int, temperature: float, batches: int
) -> None:
    """Like `anneal`. A batch tries a run of jobs at every position on one side. There are no swaps:
    one changes four setups, and seldom pays."""
    sequence, jobs = walk.sequence, len(walk.sequence)
    _reflect(sequence, sides.reverse)
    for _ in range(batches):
        if is_over(walk, pricer):
            break
        anchor = next_anchor(walk, first)
        if below(walk.rng, 2) == 0:
            _insert_later(
                walk, pricer, sides.mirror, sides, sequence, sides.reverse, anchor, temperature
            )
        else:
            anchor = jobs - 2 - anchor
            _insert_later(
                walk, sides.mirror, pricer, sides, sides.reverse, sequence, anchor, temperature
            )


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
    trace(pricer, sequence, begin)
    head = pricer.code.table, pricer.code.trail[begin], sequence, begin, end
    call(sides.sweep, (*head, pricer.batch, other.code.trail, pricer.makespans, sides.targets))
    lane = _accepted_lane(walk, pricer, count, temperature)
    if lane >= 0:
        shift(sequence, begin + lane, sides.targets[lane])
        _reflect(sequence, reverse)
        arrive(walk, pricer.makespans[lane])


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
