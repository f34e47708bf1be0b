"""IGTALL, iterated greedy with a local search on the partial sequence too."""

from bhfsp._jit.kernels import copy, entry
from bhfsp._jit.rng import uniform
from bhfsp._jit.running import stopped
from bhfsp.heuristics._incumbent import Incumbent, next_iteration
from bhfsp.heuristics._moves import (
    accepts,
    best_swap,
    insertion_descent,
    position_of,
    rebuild,
    reinsert,
    remove_at_random,
    temperature_of,
)
from bhfsp.heuristics._rivals.population import (
    Population,
    adopt,
    evolve,
    populate,
)
from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._instance import Instance

_REMOVED, _INSERTION, _TAU = 3, 0.4, 0.5


def igtall(instance: Instance, budget: Budget) -> Outcome:
    return evolve(budget, _igtall, 1, temperature_of(instance.ticks, _TAU))


@entry("IGTALL")
def _igtall(best: Incumbent, current: Population, temperature: float) -> None:
    line, rng, trial = current.line, current.rng, current.spare[0]
    populate(best, current, with_neh=True)
    while next_iteration(best):
        copy(trial, current.members[0])
        length = remove_at_random(rng, trial, _REMOVED)
        insertion_descent(line, trial, length, current.spare[1])
        makespan = rebuild(line, trial, length)
        by_insertion = uniform(rng) < _INSERTION
        for job in best.sequence:
            if stopped(best.stop):
                break
            if by_insertion:
                makespan = reinsert(line, trial, len(trial), position_of(trial, job), makespan)
            else:
                makespan = best_swap(line, trial, position_of(trial, job), makespan)
        if accepts(rng, makespan - current.makespans[0], temperature):
            adopt(best, current, 0, trial, makespan)
