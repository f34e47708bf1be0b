"""IGDLM, iterated greedy with two levels of mutation."""

import numpy as np

from bhfsp._jit.kernels import copy, entry
from bhfsp._jit.rng import below, uniform
from bhfsp.heuristics._incumbent import Incumbent, next_iteration
from bhfsp.heuristics._moves import (
    accepts,
    rebuild,
    remove_at_random,
    temperature_of,
    try_swaps,
)
from bhfsp.heuristics._rivals.population import (
    Population,
    adopt,
    evolve,
    populate,
)
from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array

_REMOVED, _MUTATION, _TAU = 4, 0.3, 0.5


def igdlm(instance: Instance, budget: Budget) -> Outcome:
    jobs = instance.num_jobs
    random_pairs = np.zeros((jobs, 2), np.int64)
    mirror_pairs = np.array([(i, jobs - 1 - i) for i in range(jobs // 2)], np.int64).reshape(-1, 2)
    return evolve(
        budget, _igdlm, 1, temperature_of(instance.ticks, _TAU), random_pairs, mirror_pairs
    )


@entry("IGDLM")
def _igdlm(
    best: Incumbent,
    current: Population,
    temperature: float,
    random_pairs: Array,
    mirror_pairs: Array,
) -> None:
    line, rng, trial = current.line, current.rng, current.spare[0]
    populate(best, current, with_neh=True)
    while next_iteration(best):
        copy(trial, current.members[0])
        makespan = rebuild(line, trial, remove_at_random(rng, trial, _REMOVED))
        if uniform(rng) < _MUTATION:
            for pair in random_pairs:
                pair[0], pair[1] = below(rng, len(trial)), below(rng, len(trial))
            makespan = try_swaps(line, trial, random_pairs, makespan)
        if uniform(rng) < _MUTATION:
            makespan = try_swaps(line, trial, mirror_pairs, makespan)
        if accepts(rng, makespan - current.makespans[0], temperature):
            adopt(best, current, 0, trial, makespan)
