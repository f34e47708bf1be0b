"""IGDLM, iterated greedy with two levels of mutation."""

import numpy as np

from bhfsp.heuristics.paper.driver import Best, next_iteration
from bhfsp.heuristics.paper.moves import (
    accepts,
    insert_rest,
    remove_at_random,
    temperature_of,
    try_swaps,
)
from bhfsp.heuristics.paper.population import Population, adopt, evolve, populate
from bhfsp.instances import Array
from bhfsp.jit import below, copy, entry, uniform
from bhfsp.solving import Outcome, Task

_REMOVED, _MUTATION, _TAU = 4, 0.3, 0.5


def igdlm(task: Task) -> Outcome:
    jobs = task.problem.num_jobs
    random_pairs = np.zeros((jobs, 2), np.int64)
    mirror_pairs = np.array([(i, jobs - 1 - i) for i in range(jobs // 2)], np.int64).reshape(-1, 2)
    return evolve(task, _igdlm, 1, temperature_of(task.problem, _TAU), random_pairs, mirror_pairs)


@entry("IGDLM")
def _igdlm(
    best: Best,
    current: Population,
    temperature: float,
    random_pairs: Array,
    mirror_pairs: Array,
) -> None:
    pricer, rng, trial = current.pricer, current.rng, current.spare[0]
    populate(best, current, with_neh=True)
    while next_iteration(best):
        copy(trial, current.members[0])
        makespan = insert_rest(pricer, trial, remove_at_random(rng, trial, _REMOVED))
        if uniform(rng) < _MUTATION:
            for pair in random_pairs:
                pair[0], pair[1] = below(rng, len(trial)), below(rng, len(trial))
            makespan = try_swaps(pricer, trial, random_pairs, makespan)
        if uniform(rng) < _MUTATION:
            makespan = try_swaps(pricer, trial, mirror_pairs, makespan)
        if accepts(rng, makespan - current.makespans[0], temperature):
            adopt(best, current, 0, trial, makespan)
