"""EMBO, migrating birds optimisation. An iteration is one tour of the flock."""

from bhfsp.heuristics.decoders import WORST, exchange
from bhfsp.heuristics.paper.driver import Best, next_iteration
from bhfsp.heuristics.paper.moves import cross, insertion_descent, random_insertion
from bhfsp.heuristics.paper.population import Population, adopt, evaluate, evolve, populate
from bhfsp.jit import below, copy, entry, kernel, stopped, uniform
from bhfsp.solving import Outcome, Task

_WING, _NEIGHBOURS, _TOURS = 12, 3, 10
_BIRDS = 1 + 2 * _WING  # bird 0 leads; odd birds fly on the left, and even ones on the right
_TRUST_IN_FRONT, _TRUST_AT_BACK = 0.99, 0.1


def embo(task: Task) -> Outcome:
    patience = 30 if task.problem.num_jobs < 40 else 50 if task.problem.num_jobs <= 60 else 80
    return evolve(task, _embo, _BIRDS, patience)


@entry("EMBO")
def _embo(best: Best, flock: Population, patience: int) -> None:
    populate(best, flock, with_neh=True)
    tours = 0
    while next_iteration(best):
        tours += 1
        for bird in range(_BIRDS):
            _fly(best, flock, bird)
            if flock.ages[bird] >= patience:
                _renew(best, flock, bird)
        if tours % _TOURS == 0:
            _regroup(best, flock, wing=1 + tours // _TOURS % 2)


@kernel
def _fly(best: Best, flock: Population, bird: int) -> None:
    """A bird takes its best neighbour if that is no worse, and offers the next best behind it."""
    rng, makespans, neighbours = flock.rng, flock.spare_makespans, flock.spare
    for index in range(_NEIGHBOURS):
        neighbour = neighbours[index]
        copy(neighbour, flock.members[bird])
        if (bird if bird else index) % 2:
            random_insertion(rng, neighbour)
        else:
            exchange(neighbour, below(rng, len(neighbour)), below(rng, len(neighbour)))
        makespans[index] = evaluate(flock, neighbour)
    flock.ages[bird] += 1
    # The leader has a bird behind it on each wing.
    for taker in (bird, bird + 2 if bird else 1, _BIRDS if bird else 2):
        index = 0
        for other in range(_NEIGHBOURS):
            index = other if makespans[other] < makespans[index] else index
        depth = (taker - 1) // 2 / (_WING - 1)
        trust = 1 if taker == bird else _TRUST_IN_FRONT + (_TRUST_AT_BACK - _TRUST_IN_FRONT) * depth
        if taker < _BIRDS and makespans[index] <= flock.makespans[taker] and uniform(rng) < trust:
            adopt(best, flock, taker, neighbours[index], makespans[index])
        makespans[index] = WORST + 1


@kernel
def _renew(best: Best, flock: Population, bird: int) -> None:
    """Takes every hth job, round after round, and descends from there by insertion."""
    old, new = flock.members[bird], flock.spare[0]
    jobs, filled = len(old), 0
    stride = 2 + below(flock.rng, max(1, jobs // 2 - 1))
    for offset in range(stride):
        for job in old[offset::stride]:
            new[filled] = job
            filled += 1
    if not stopped(best.stop):
        adopt(best, flock, bird, new, insertion_descent(flock.pricer, new, jobs, flock.spare[1]))
    flock.ages[bird] = 0


@kernel
def _regroup(best: Best, flock: Population, wing: int) -> None:
    """Better birds move up their wing, the wings cross, and the leader falls back along one."""
    for unsorted in range(3, _BIRDS):
        bird = unsorted
        while bird > 2 and flock.makespans[bird] < flock.makespans[bird - 2]:
            _trade_places(flock, bird, bird - 2)
            bird -= 2
    child = flock.spare[0]
    for bird in range(1, _BIRDS):
        opposite = bird + 1 if bird % 2 else bird - 1
        cross(flock.rng, child, flock.members[bird], flock.members[opposite], flock.spare[1])
        makespan = evaluate(flock, child)
        if makespan < flock.makespans[bird]:
            adopt(best, flock, bird, child, makespan)
    for bird in range(wing, _BIRDS, 2):
        _trade_places(flock, bird, max(bird - 2, 0))


@kernel
def _trade_places(flock: Population, one: int, other: int) -> None:
    copy(flock.spare[0], flock.members[one])
    copy(flock.members[one], flock.members[other])
    copy(flock.members[other], flock.spare[0])
    exchange(flock.makespans, one, other)
    exchange(flock.ages, one, other)
