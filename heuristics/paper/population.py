"""What the rivals share: a population of sequences, all decoded forward."""

from typing import Any, NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import WORST, Pricer, Pricers, makespan_of
from bhfsp.heuristics.paper.construct import neh_order
from bhfsp.heuristics.paper.driver import Best, drive, offer
from bhfsp.heuristics.paper.moves import insert_rest
from bhfsp.instances import Array
from bhfsp.jit import copy, inline, kernel, new_rng, shuffle, stopped
from bhfsp.solving import Outcome, Task


class Population(NamedTuple):
    pricer: Pricer
    rng: Array
    members: Array
    makespans: Array
    ages: Array  # how long each member has gone without improving
    spare: Array  # rows to build sequences in
    spare_makespans: Array


def evolve(task: Task, algorithm: Any, size: int, *arguments: Any) -> Outcome:
    """Runs the kernel `algorithm(best, population, *arguments)`."""
    pricers, order = Pricers(task), neh_order(task)
    makespans, ages = np.full(size, WORST, np.int64), np.zeros(size, np.int64)
    members, spare = np.tile(order, (size, 1)), np.tile(order, (4, 1))
    arrays = new_rng(task.seed), members, makespans, ages, spare, np.zeros(len(spare), np.int64)
    return drive(
        task, pricers, algorithm, lambda: (Population(pricers.in_order(), *arrays), *arguments)
    )


@kernel
def populate(best: Best, population: Population, with_neh: bool) -> None:
    """Random sequences; with `with_neh`, the first is NEH's."""
    for index in range(len(population.members)):
        sequence = population.members[index]
        if with_neh and index == 0:
            makespan = insert_rest(population.pricer, sequence, 0)
        else:
            shuffle(population.rng, sequence)
            makespan = evaluate(population, sequence)
        adopt(best, population, index, sequence, makespan)


@kernel
def evaluate(population: Population, sequence: Array) -> int:
    """The makespan; or once the budget has ended, a value that nobody will keep."""
    pricer = population.pricer
    return WORST if stopped(pricer.stop) else makespan_of(pricer, sequence, len(sequence))


@kernel
def adopt(best: Best, population: Population, index: int, sequence: Array, makespan: int) -> None:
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
