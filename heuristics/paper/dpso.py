"""DPSO, a discrete particle swarm with a variable neighbourhood search.

An iteration moves every particle, and then searches around the swarm's best.
"""

import numpy as np

from bhfsp.heuristics.decoders import WORST
from bhfsp.heuristics.paper.driver import MAKESPAN, Best, next_iteration, offer
from bhfsp.heuristics.paper.moves import cross, insertion_descent, random_insertion, swap_pass
from bhfsp.heuristics.paper.population import Population, adopt, evaluate, evolve, populate
from bhfsp.instances import Array
from bhfsp.jit import copy, entry, kernel, stopped, uniform
from bhfsp.solving import Outcome, Task

_PARTICLES, _MUTATION, _OWN_PULL, _SWARM_PULL = 100, 0.2, 0.8, 0.8


def dpso(task: Task) -> Outcome:
    return evolve(task, _dpso, _PARTICLES, np.zeros((_PARTICLES, task.problem.num_jobs), np.int64))


@entry("DPSO")
def _dpso(best: Best, memories: Population, positions: Array) -> None:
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
def _search_neighbourhoods(best: Best, memories: Population) -> None:
    """Shakes the swarm's best, and descends by insertions and swaps until neither gains."""
    pricer, trial = memories.pricer, memories.spare[0]
    copy(trial, best.sequence)
    for _ in range(3):
        random_insertion(memories.rng, trial)
    before, makespan = WORST + 1, WORST
    while makespan < before and not stopped(best.stop):
        before = insertion_descent(pricer, trial, len(trial), memories.spare[1])
        makespan = swap_pass(pricer, trial, before)
    if makespan == best.facts[MAKESPAN]:  # drift along a plateau
        copy(best.sequence, trial)
    offer(best, trial, makespan, False)
