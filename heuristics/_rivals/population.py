"""What the rivals share: a population of sequences, all decoded forward."""

from typing import Any, NamedTuple

import numpy as np

from bhfsp._jit.kernels import copy, inline, kernel
from bhfsp._jit.rng import new_rng, shuffle
from bhfsp._jit.running import stopped
from bhfsp.heuristics._construct import neh_order
from bhfsp.heuristics._incumbent import Incumbent, drive, offer
from bhfsp.heuristics._line import WORST, Line, makespan_of
from bhfsp.heuristics._lines import Lines
from bhfsp.heuristics._moves import rebuild
from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._ticks import Array


class Population(NamedTuple):
    line: Line
    rng: Array
    members: Array
    makespans: Array
    ages: Array  # how long each member has gone without improving
    spare: Array  # rows to build sequences in
    spare_makespans: Array


def evolve(budget: Budget, algorithm: Any, size: int, *arguments: Any) -> Outcome:
    """Runs the kernel `algorithm(best, population, *arguments)`."""
    lines, order = Lines(budget), neh_order(budget)
    makespans, ages = np.full(size, WORST, np.int64), np.zeros(size, np.int64)
    members, spare = np.tile(order, (size, 1)), np.tile(order, (4, 1))
    arrays = new_rng(budget.seed), members, makespans, ages, spare, np.zeros(len(spare), np.int64)
    return drive(lines, algorithm, lambda: (Population(lines.make(), *arrays), *arguments))


@kernel
def populate(best: Incumbent, population: Population, with_neh: bool) -> None:
    """Random sequences; with `with_neh`, the first is NEH's."""
    for index in range(len(population.members)):
        sequence = population.members[index]
        if with_neh and index == 0:
            makespan = rebuild(population.line, sequence, 0)
        else:
            shuffle(population.rng, sequence)
            makespan = evaluate(population, sequence)
        adopt(best, population, index, sequence, makespan)


@kernel
def evaluate(population: Population, sequence: Array) -> int:
    """The makespan; or once the budget has ended, a value that nobody will keep."""
    line = population.line
    return WORST if stopped(line.stop) else makespan_of(line, sequence, len(sequence))


@kernel
def adopt(
    best: Incumbent, population: Population, index: int, sequence: Array, makespan: int
) -> None:
    """Puts a sequence in a member's place."""
    if makespan < population.makespans[index]:
        population.ages[index] = 0
    copy(population.members[index], sequence)
    population.makespans[index] = makespan
    offer(best, sequence, makespan, False)


@inline
def worst_of(population: Population) -> int:
    worst = 0
    for index, makespan in enumerate(population.makespans):
        if makespan > population.makespans[worst]:
            worst = index
    return worst
