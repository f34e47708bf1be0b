"""IGTALL, iterated greedy with a local search on the partial sequence too."""

from bhfsp.heuristics.paper.driver import Best, next_iteration
from bhfsp.heuristics.paper.moves import (
    accepts,
    best_swap,
    insert_rest,
    insertion_descent,
    position_of,
    reinsert,
    remove_at_random,
    temperature_of,
)
from bhfsp.heuristics.paper.population import Population, adopt, evolve, populate
from bhfsp.jit import copy, entry, stopped, uniform
from bhfsp.solving import Outcome, Task

_REMOVED, _INSERTION, _TAU = 3, 0.4, 0.5


def igtall(task: Task) -> Outcome:
    return evolve(task, _igtall, 1, temperature_of(task.problem, _TAU))


@entry("IGTALL")
def _igtall(best: Best, current: Population, temperature: float) -> None:
    pricer, rng, trial = current.pricer, current.rng, current.spare[0]
    populate(best, current, with_neh=True)
    while next_iteration(best):
        copy(trial, current.members[0])
        length = remove_at_random(rng, trial, _REMOVED)
        insertion_descent(pricer, trial, length, current.spare[1])
        makespan = insert_rest(pricer, trial, length)
        by_insertion = uniform(rng) < _INSERTION
        for job in best.sequence:
            if stopped(best.stop):
                break
            if by_insertion:
                makespan = reinsert(pricer, trial, len(trial), position_of(trial, job), makespan)
            else:
                makespan = best_swap(pricer, trial, position_of(trial, job), makespan)
        if accepts(rng, makespan - current.makespans[0], temperature):
            adopt(best, current, 0, trial, makespan)
