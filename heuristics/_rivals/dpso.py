"""DPSO, a discrete particle swarm with a variable neighbourhood search.

An iteration moves every particle, and then searches around the swarm's best.
"""

import numpy as np

from bhfsp._jit.kernels import copy, entry, kernel
from bhfsp._jit.rng import uniform
from bhfsp._jit.running import stopped
from bhfsp.heuristics._incumbent import MAKESPAN, Incumbent, next_iteration, offer
from bhfsp.heuristics._line import WORST
from bhfsp.heuristics._moves import (
    cross,
    insertion_descent,
    random_insertion,
    swap_pass,
)
from bhfsp.heuristics._rivals.population import (
    Population,
    adopt,
    evaluate,
    evolve,
    populate,
)
from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array

_PARTICLES, _MUTATION, _OWN_PULL, _SWARM_PULL = 100, 0.2, 0.8, 0.8


def dpso(instance: Instance, budget: Budget) -> Outcome:
    return evolve(budget, _dpso, _PARTICLES, np.zeros((_PARTICLES, instance.num_jobs), np.int64))


@entry("DPSO")
def _dpso(best: Incumbent, memories: Population, positions: Array) -> None:
    """`memories` holds each particle's own best."""
    rng, child, scratch = memories.rng, memories.spare[0], memories.spare[1]
    populate(best, memories, with_neh=True)
    for particle in range(_PARTICLES):
        copy(positions[particle], memories.members[particle])
    while next_iteration(best):
        for particle in range(_PARTICLES):
            position = positions[particle]
            if uniform(rng) < _MUTATION:
                random_insertion(rng, position)
            for guide, pull in (
                (memories.members[particle], _OWN_PULL),
                (best.sequence, _SWARM_PULL),
            ):
                if uniform(rng) < pull:
                    cross(rng, child, guide, position, scratch)
                    copy(position, child)
            makespan = evaluate(memories, position)
            if makespan < memories.makespans[particle]:
                adopt(best, memories, particle, position, makespan)
        _search_neighbourhoods(best, memories)


@kernel
def _search_neighbourhoods(best: Incumbent, memories: Population) -> None:
    """Shakes the swarm's best, and descends by insertions and swaps until neither gains."""
    line, trial = memories.line, memories.spare[0]
    copy(trial, best.sequence)
    for _ in range(3):
        random_insertion(memories.rng, trial)
    before, makespan = WORST + 1, WORST
    while makespan < before and not stopped(best.stop):
        before = insertion_descent(line, trial, len(trial), memories.spare[1])
        makespan = swap_pass(line, trial, before)
    if makespan == best.facts[MAKESPAN]:  # drift along a plateau
        copy(best.sequence, trial)
    offer(best, trial, makespan, False)
