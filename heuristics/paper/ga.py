"""GA, a steady-state genetic algorithm. An iteration is 50 matings, a population's worth."""

from bhfsp.heuristics.decoders import exchange
from bhfsp.heuristics.paper.driver import Best, next_iteration
from bhfsp.heuristics.paper.population import (
    Population,
    adopt,
    evaluate,
    evolve,
    populate,
    worst_of,
)
from bhfsp.instances import Array
from bhfsp.jit import below, copy, entry, kernel, uniform
from bhfsp.solving import Outcome, Task

_SIZE, _CROSSOVER, _MUTATION = 100, 0.7, 0.1


def ga(task: Task) -> Outcome:
    return evolve(task, _ga, _SIZE)


@entry("GA")
def _ga(best: Best, population: Population) -> None:
    rng, members, spare = population.rng, population.members, population.spare
    populate(best, population, with_neh=False)
    while next_iteration(best):
        for _ in range(_SIZE // 2):
            first = below(rng, _SIZE)
            mother, father = members[first], members[(first + 1 + below(rng, _SIZE - 1)) % _SIZE]
            if uniform(rng) < _CROSSOVER:
                _deal(mother, father, spare)
            else:
                copy(spare[0], mother)
                copy(spare[1], father)
            for child in spare[0], spare[1]:
                if uniform(rng) < _MUTATION:
                    exchange(child, below(rng, len(child)), below(rng, len(child)))
                makespan, worst = evaluate(population, child), worst_of(population)
                if makespan < population.makespans[worst]:
                    adopt(best, population, worst, child, makespan)


@kernel
def _deal(mother: Array, father: Array, spare: Array) -> None:
    """Interleaves the parents, and deals each job's two occurrences to the two children."""
    seen, firsts, seconds = spare[2], 0, 0
    seen[:] = 0
    for position in range(len(mother)):
        for job in mother[position], father[position]:
            if seen[job]:
                spare[1, seconds] = job
                seconds += 1
            else:
                spare[0, firsts], seen[job] = job, 1
                firsts += 1
