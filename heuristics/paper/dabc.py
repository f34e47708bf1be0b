"""DABC, a discrete artificial bee colony. An iteration is a round of all three kinds of bee."""

from bhfsp.heuristics.decoders import exchange
from bhfsp.heuristics.paper.driver import Best, next_iteration
from bhfsp.heuristics.paper.moves import random_insertion
from bhfsp.heuristics.paper.population import (
    Population,
    adopt,
    evaluate,
    evolve,
    populate,
    worst_of,
)
from bhfsp.instances import Array
from bhfsp.jit import below, copy, entry, kernel
from bhfsp.solving import Outcome, Task

_SOURCES, _PATIENCE = 20, 30


def dabc(task: Task) -> Outcome:
    return evolve(task, _dabc, _SOURCES)


@entry("DABC")
def _dabc(best: Best, colony: Population) -> None:
    rng, makespans, trial = colony.rng, colony.makespans, colony.spare[0]
    populate(best, colony, with_neh=True)
    while next_iteration(best):
        for source in range(_SOURCES):  # employed bees
            makespan = _visit(colony, source, trial)
            colony.ages[source] += 1
            if makespan <= makespans[source]:
                adopt(best, colony, source, trial, makespan)
        for _ in range(_SOURCES):  # onlookers
            one, other = below(rng, _SOURCES), below(rng, _SOURCES)
            makespan = _visit(colony, one if makespans[one] <= makespans[other] else other, trial)
            worst = worst_of(colony)
            if makespan <= makespans[worst] and not _is_known(colony, trial, makespan):
                adopt(best, colony, worst, trial, makespan)
        for source in range(_SOURCES):  # scouts
            if colony.ages[source] >= _PATIENCE:
                copy(trial, colony.members[source])
                for _ in range(3):
                    random_insertion(rng, trial)
                adopt(best, colony, source, trial, evaluate(colony, trial))
                colony.ages[source] = 0


@kernel
def _visit(colony: Population, source: int, trial: Array) -> int:
    """A source after 5 to 10 swaps of neighbouring jobs."""
    copy(trial, colony.members[source])
    for _ in range(5 + below(colony.rng, 6)):
        position = below(colony.rng, len(trial) - 1)
        exchange(trial, position, min(position + 1, len(trial) - 1))
    return evaluate(colony, trial)


@kernel
def _is_known(colony: Population, trial: Array, makespan: int) -> bool:
    for source, sequence in enumerate(colony.members):
        same = 0
        while colony.makespans[source] == makespan and sequence[same] == trial[same]:
            same += 1
            if same == len(trial):
                return True
    return False
