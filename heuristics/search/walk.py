"""A walk through the solutions of one decoder, by simulated annealing."""

import math
from typing import NamedTuple

from bhfsp.heuristics.decoders import BIAS, BIAS_STAGE, MOVED, Pricer, play, price, propose
from bhfsp.instances import Array
from bhfsp.jit import below, copy, entry, inline, stopped, uniform

CURRENT, BEST, BATCHES, ANCHOR, GOAL = range(5)  # a walk ends at its goal, the lower bound

REACH = 128  # the farthest that an insertion takes a job
_SPREAD = 4  # the moves of a batch begin this close together, so that they share a long prefix


class Walk(NamedTuple):
    sequence: Array
    best_sequence: Array
    facts: Array
    kinds: Array  # identical jobs are of one kind
    rng: Array
    ceiling: int  # no makespan above this is accepted, so that none comes near a lane's limit


class Biases(NamedTuple):
    """What a walk on a biased decoder changes besides the sequence."""

    current: Array  # job × stage
    best: Array
    table: Array  # the decoder's own copy: a row of bytes for each stage
    places: Array  # job × byte: where in such a row that byte of the job's bias is
    stages: Array  # the stages at which a bias has an effect
    largest: Array  # bias, at each stage
    are_pins: bool  # which bind far more than they help, once the sequence has changed


@entry("simulated annealing")
def anneal(
    walk: Walk, pricer: Pricer, biases: Biases, first: int, temperature: float, batches: int
) -> None:
    """Prices batches of random moves within sequence[first:], and plays one of each if the
    temperature allows."""
    sequence, jobs = walk.sequence, len(walk.sequence)
    for _ in range(batches):
        if is_over(walk, pricer):
            break
        anchor = next_anchor(walk, first)
        nudging = len(biases.stages) > 0 and below(walk.rng, 3) == 0
        far_swaps = jobs - anchor > 2 * REACH and below(walk.rng, 4) > 0
        for lane in range(pricer.lanes):
            near = anchor + below(walk.rng, min(_SPREAD, jobs - 1 - anchor))
            if nudging and below(walk.rng, 2):
                position = min(near + below(walk.rng, 2), jobs - 1)
                propose(pricer, lane, sequence, position, position, False)
            elif far_swaps:  # which, unlike insertions, leave the lanes alike in between
                propose(pricer, lane, sequence, near, near + below(walk.rng, jobs - near), True)
            else:
                _propose_move(walk, pricer, lane, near)
            if nudging:
                _add_bias(walk, pricer, biases, lane)
            elif biases.are_pins:
                _drop_a_pin(pricer, biases, lane)
        cutoff = threshold(walk, temperature)
        if price(pricer, sequence, jobs, pricer.lanes, cutoff):
            if nudging and biases.are_pins:
                _refuse_idle_pins(walk, pricer, cutoff)
            lane = _choose_lane(pricer, cutoff, any_will_do=below(walk.rng, 2) == 0)
            if lane >= 0:
                _play_bias(pricer, biases, lane, anchor)
                play(pricer, lane, sequence)
                if arrive(walk, pricer.makespans[lane]):
                    for job in range(len(biases.current)):
                        copy(biases.best[job], biases.current[job])


@inline
def is_over(walk: Walk, pricer: Pricer) -> bool:
    return stopped(pricer.stop) or walk.facts[BEST] <= walk.facts[GOAL]


@inline
def next_anchor(walk: Walk, first: int) -> int:
    """Sweeps along the sequence, so that the trail has to grow by only one state a batch."""
    walk.facts[BATCHES] += 1
    walk.facts[ANCHOR] += 1
    if not first <= walk.facts[ANCHOR] < len(walk.sequence) - 1:
        walk.facts[ANCHOR] = first
    return walk.facts[ANCHOR]


@inline
def threshold(walk: Walk, temperature: float) -> int:
    """The Metropolis rule, drawn in advance: a move is accepted if it gets below this."""
    allowed = int(-temperature * math.log(uniform(walk.rng)))
    return min(walk.facts[CURRENT] + allowed, walk.ceiling) + 1


@inline
def arrive(walk: Walk, makespan: int) -> bool:
    """Notes the makespan of the walk's new sequence. True if it is the best so far."""
    walk.facts[CURRENT] = makespan
    if makespan >= walk.facts[BEST]:
        return False
    copy(walk.best_sequence, walk.sequence)
    walk.facts[BEST] = makespan
    return True


@inline
def _propose_move(walk: Walk, pricer: Pricer, lane: int, near: int) -> None:
    sequence, room = walk.sequence, min(REACH, len(walk.sequence) - 1 - near)
    draw = below(walk.rng, 4 * room)
    far = near + min(room, 1) + (draw >> 2)  # a single job stays where it is
    swap = draw & 2 != 0 and walk.kinds[sequence[near]] != walk.kinds[sequence[far]]
    source = far if draw & 1 else near
    propose(pricer, lane, sequence, source, near + far - source, swap)


@inline
def _add_bias(walk: Walk, pricer: Pricer, biases: Biases, lane: int) -> None:
    stage = biases.stages[below(walk.rng, len(biases.stages))]
    clear = biases.current[pricer.batch[MOVED, lane], stage] > 0 and below(walk.rng, 2) == 0
    pricer.batch[BIAS_STAGE, lane] = stage
    pricer.batch[BIAS, lane] = 0 if clear else 1 + below(walk.rng, biases.largest[stage])


@inline
def _drop_a_pin(pricer: Pricer, biases: Biases, lane: int) -> None:
    for stage in biases.stages:
        if biases.current[pricer.batch[MOVED, lane], stage]:
            pricer.batch[BIAS_STAGE, lane], pricer.batch[BIAS, lane] = stage, 0


@inline
def _refuse_idle_pins(walk: Walk, pricer: Pricer, cutoff: int) -> None:
    """A new pin must come with a gain, at any temperature."""
    for lane in range(pricer.lanes):
        is_new = pricer.batch[BIAS_STAGE, lane] >= 0 and pricer.batch[BIAS, lane] > 0
        if is_new and pricer.makespans[lane] >= walk.facts[CURRENT]:
            pricer.makespans[lane] = cutoff


@inline
def _choose_lane(pricer: Pricer, cutoff: int, any_will_do: bool) -> int:
    """The first or the best of the lanes below `cutoff`, or −1. Only the first can lead uphill
    when there is a level move at hand.

    A new bias must make a difference, and dropping one wins a tie. Otherwise biases that do
    nothing would pile up, and get in the way of later moves.
    """
    best, least = -1, 2 * cutoff - 1
    for lane in range(pricer.lanes):
        score, stage = 2 * pricer.makespans[lane], pricer.batch[BIAS_STAGE, lane]
        if stage >= 0 and pricer.batch[BIAS, lane] > 0:
            score += 3
        if score < least:
            best, least = lane, score
            if any_will_do:
                break
    return best


@inline
def _play_bias(pricer: Pricer, biases: Biases, lane: int, anchor: int) -> None:
    job, stage, bias = (
        pricer.batch[MOVED, lane],
        pricer.batch[BIAS_STAGE, lane],
        pricer.batch[BIAS, lane],
    )
    if stage >= 0:
        biases.current[job, stage] = bias
        for byte, place in enumerate(biases.places[job]):
            biases.table[stage, place] = bias >> 8 * byte
        pricer.traced[anchor] = -1  # any state from here on may hold the job with its old bias
