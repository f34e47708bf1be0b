"""The moves that all algorithms share. Each changes a sequence in place.

Each follows exactly the path of its obvious one-candidate-at-a-time version, however many lanes
the pricer has. When the budget ends, each returns early with a whole sequence and its makespan.
"""

import math

from bhfsp.heuristics.decoders import (
    WORST,
    Pricer,
    Scoring,
    exchange,
    lane_move,
    makespan_of,
    play,
    price,
    propose,
    shift,
)
from bhfsp.instances import Array, Problem
from bhfsp.jit import below, copy, inline, kernel, stopped, uniform


@kernel
def reinsert(pricer: Pricer, sequence: Array, length: int, source: int, cutoff: int) -> int:
    """Moves a job of sequence[:length] to its first best position, if that is below `cutoff`.

    Returns the new makespan, or else `cutoff`.
    """
    best, cutoff = _best_target(pricer, sequence, length, source, False, cutoff)
    shift(sequence, source, best)
    return cutoff


@kernel
def _best_target(
    pricer: Pricer, sequence: Array, length: int, source: int, swap: bool, cutoff: int
) -> tuple[int, int]:
    best = source
    for first in range(0, length, pricer.lanes):
        if stopped(pricer.stop):
            break
        count = min(pricer.lanes, length - first)
        for lane in range(count):
            propose(pricer, lane, sequence, source, first + lane, swap)
        if price(pricer, sequence, length, count, cutoff):
            for lane in range(count):
                if pricer.makespans[lane] < cutoff:
                    best, cutoff = first + lane, pricer.makespans[lane]
    return best, cutoff


@kernel
def insert_rest(pricer: Pricer, sequence: Array, length: int) -> int:
    """Inserts the jobs behind sequence[:length] one by one, each at its first best position."""
    makespan = WORST
    for source in range(length, len(sequence)):
        makespan = reinsert(pricer, sequence, source + 1, source, WORST)
    return makespan_of(pricer, sequence, len(sequence)) if makespan == WORST else makespan


@kernel
def remove_at_random(rng: Array, sequence: Array, count: int) -> int:
    """Moves random jobs to the back, in the order drawn. Returns how many stay in front."""
    length = len(sequence)
    for _ in range(min(count, length)):
        shift(sequence, below(rng, length), len(sequence) - 1)
        length -= 1
    return length


@kernel
def swap_pass(pricer: Pricer, sequence: Array, makespan: int) -> int:
    """Tries the swaps of all positions i < k in order, and keeps each that is strictly better."""
    jobs, i, k = len(sequence), 0, 1
    while k < jobs and not stopped(pricer.stop):
        count = 0
        while count < pricer.lanes and k < jobs:
            propose(pricer, count, sequence, i, k, True)
            count += 1
            i, k = _next_pair(i, k, jobs)
        lane = first_better(pricer, sequence, count, makespan)
        if lane >= 0:
            play(pricer, lane, sequence)
            makespan = pricer.makespans[lane]
            i, k = lane_move(pricer, lane)
            i, k = _next_pair(i, k, jobs)
    return makespan


@inline
def _next_pair(i: int, k: int, jobs: int) -> tuple[int, int]:
    return (i, k + 1) if k + 1 < jobs else (i + 1, i + 2)


@inline
def first_better(pricer: Pricer, sequence: Array, count: int, cutoff: int) -> int:
    """The first lane of the batch whose move gets below `cutoff`, or −1."""
    if price(pricer, sequence, len(sequence), count, cutoff):
        for lane in range(count):
            if pricer.makespans[lane] < cutoff:
                return lane
    return -1


@kernel
def insertion_pass(
    pricer: Pricer, sequence: Array, length: int, order: Array, makespan: int
) -> int:
    """Takes the jobs in the given order, and moves each to where it is strictly best."""
    for job in order:
        if stopped(pricer.stop):
            break
        makespan = reinsert(pricer, sequence, length, position_of(sequence, job), makespan)
    return makespan


@inline
def position_of(sequence: Array, job: int) -> int:
    position = 0
    while sequence[position] != job:
        position += 1
    return position


@kernel
def cross(rng: Array, child: Array, keeper: Array, donor: Array, kept: Array) -> None:
    """The child keeps a random segment in place, and takes the other jobs in the donor's order."""
    one, other = below(rng, len(child)), below(rng, len(child))
    begin, end = min(one, other), max(one, other) + 1
    kept[:] = 0
    for position in range(begin, end):
        child[position] = keeper[position]
        kept[keeper[position]] = 1
    position = 0
    for job in donor:
        if not kept[job]:
            position = end if position == begin else position
            child[position] = job
            position += 1


@kernel
def insertion_descent(pricer: Pricer, sequence: Array, length: int, order: Array) -> int:
    """Insertion passes over sequence[:length] until one gains nothing. `order` is scratch."""
    before, makespan = WORST, makespan_of(pricer, sequence, length)
    while makespan < before:
        copy(order, sequence[:length])
        before, makespan = (
            makespan,
            insertion_pass(pricer, sequence, length, order[:length], makespan),
        )
    return makespan


@kernel
def best_swap(pricer: Pricer, sequence: Array, source: int, cutoff: int) -> int:
    """Swaps a job with its first best partner, if that is below `cutoff`. Like `reinsert`."""
    best, cutoff = _best_target(pricer, sequence, len(sequence), source, True, cutoff)
    exchange(sequence, source, best)
    return cutoff


@kernel
def try_swaps(pricer: Pricer, sequence: Array, pairs: Array, makespan: int) -> int:
    """Tries swapping the given pairs of positions in order, and keeps each that is better."""
    done = 0
    while done < len(pairs) and not stopped(pricer.stop):
        count = min(pricer.lanes, len(pairs) - done)
        for lane in range(count):
            propose(pricer, lane, sequence, pairs[done + lane, 0], pairs[done + lane, 1], True)
        lane = first_better(pricer, sequence, count, makespan)
        done += count if lane < 0 else lane + 1
        if lane >= 0:
            play(pricer, lane, sequence)
            makespan = pricer.makespans[lane]
    return makespan


@kernel
def random_insertion(rng: Array, sequence: Array) -> None:
    shift(sequence, below(rng, len(sequence)), below(rng, len(sequence)))


@inline
def accepts(rng: Array, increase: int, temperature: float) -> bool:
    """True if the change is no worse, and else with probability exp(−increase / temperature)."""
    return increase <= 0 or (temperature > 0 and uniform(rng) < math.exp(-increase / temperature))


def temperature_of(problem: Problem, tau: float) -> float:
    """T = τ·Σp / (10·J·S), and under a sum that times the mean weight."""
    weight = float(problem.objective.weights.mean()) if problem.objective.is_sum else 1
    unit = weight * 2 ** Scoring.of(problem).shift
    return tau * int(problem.times.sum()) / (10 * problem.times.size) * unit
