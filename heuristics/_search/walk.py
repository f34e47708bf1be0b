"""A walk through the solutions of one decoder, by simulated annealing."""

import math
from typing import NamedTuple

from bhfsp._jit.kernels import copy, entry, inline
from bhfsp._jit.rng import below, uniform
from bhfsp._jit.running import stopped
from bhfsp.heuristics._line import Line, play, price, propose
from bhfsp.heuristics._vector.batch import BIAS, BIAS_STAGE, MOVED
from bhfsp.instances._ticks import Array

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
    largest: int


@entry("simulated annealing")
def anneal(
    walk: Walk, line: Line, biases: Biases, first: int, temperature: float, batches: int
) -> None:
    """Prices batches of random moves within sequence[first:], and plays one of each if the
    temperature allows."""
    sequence, jobs = walk.sequence, len(walk.sequence)
    for _ in range(batches):
        if is_over(walk, line):
            break
        anchor = next_anchor(walk, first)
        nudging = len(biases.stages) > 0 and below(walk.rng, 3) == 0
        far_swaps = jobs - anchor > 2 * REACH and below(walk.rng, 4) > 0
        for lane in range(line.lanes):
            near = anchor + below(walk.rng, min(_SPREAD, jobs - 1 - anchor))
            if nudging and below(walk.rng, 2):
                position = near + below(walk.rng, 2)
                propose(line, lane, sequence, position, position, False)
            elif far_swaps:  # which, unlike insertions, leave the lanes alike in between
                propose(line, lane, sequence, near, near + below(walk.rng, jobs - near), True)
            else:
                _propose_move(walk, line, lane, near)
            if nudging:
                _add_bias(walk, line, biases, lane)
        cutoff = threshold(walk, temperature)
        if price(line, sequence, jobs, line.lanes, cutoff):
            lane = _choose_lane(line, cutoff, any_will_do=below(walk.rng, 2) == 0)
            if lane >= 0:
                _play_bias(line, biases, lane, anchor)
                play(line, lane, sequence)
                if arrive(walk, line.makespans[lane]):
                    for job in range(len(biases.current)):
                        copy(biases.best[job], biases.current[job])


@inline
def is_over(walk: Walk, line: Line) -> bool:
    return stopped(line.stop) or walk.facts[BEST] <= walk.facts[GOAL]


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
def _propose_move(walk: Walk, line: Line, lane: int, near: int) -> None:
    sequence, room = walk.sequence, min(REACH, len(walk.sequence) - 1 - near)
    draw = below(walk.rng, 4 * room)
    far = near + 1 + (draw >> 2)
    swap = draw & 2 != 0 and walk.kinds[sequence[near]] != walk.kinds[sequence[far]]
    source = far if draw & 1 else near
    propose(line, lane, sequence, source, near + far - source, swap)


@inline
def _add_bias(walk: Walk, line: Line, biases: Biases, lane: int) -> None:
    stage = biases.stages[below(walk.rng, len(biases.stages))]
    clear = biases.current[line.batch[MOVED, lane], stage] > 0 and below(walk.rng, 2) == 0
    line.batch[BIAS_STAGE, lane] = stage
    line.batch[BIAS, lane] = 0 if clear else 1 + below(walk.rng, biases.largest)


@inline
def _choose_lane(line: Line, cutoff: int, any_will_do: bool) -> int:
    """The first or the best of the lanes below `cutoff`, or −1. Only the first can lead uphill
    when there is a level move at hand.

    A new bias must make a difference, and dropping one wins a tie. Otherwise biases that do
    nothing would pile up, and get in the way of later moves.
    """
    best, least = -1, 2 * cutoff - 1
    for lane in range(line.lanes):
        score, stage = 2 * line.makespans[lane], line.batch[BIAS_STAGE, lane]
        if stage >= 0 and line.batch[BIAS, lane] > 0:
            score += 3
        if score < least:
            best, least = lane, score
            if any_will_do:
                break
    return best


@inline
def _play_bias(line: Line, biases: Biases, lane: int, anchor: int) -> None:
    job, stage, bias = line.batch[MOVED, lane], line.batch[BIAS_STAGE, lane], line.batch[BIAS, lane]
    if stage >= 0:
        biases.current[job, stage] = bias
        for byte, place in enumerate(biases.places[job]):
            biases.table[stage, place] = bias >> 8 * byte
        line.traced[anchor] = -1  # any state from here on may hold the job with its old bias
