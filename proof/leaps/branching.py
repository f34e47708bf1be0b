"""Branching on the next move in time.

A zero time needs a machine for an instant, and one that another job enters at that very instant
will do. So a job with zero times at two stages in a row can leap past a job that moves between
them, which no order of single moves can express. Here a move takes a job through any number of
such stages at once. TOUCHED is the set of stages that a job has entered at the time NOW.
"""

from bhfsp.jit import inline, kernel
from bhfsp.proof.leaps.nodes import (
    CHOICE,
    EMPTY,
    NOW,
    TOUCHED,
    WAITING,
    Path,
    Shop,
    begin_operation,
    clone,
    first_empty,
    may_enter,
    put,
)


@kernel
def next_child(shop: Shop, path: Path, depth: int) -> bool:
    """Makes the node's next child. A choice is a mover, a moment and a destination."""
    (jobs, stages), machines, facts = shop.times.shape, shop.first[-1], path.facts[depth]
    moments = machines + 1  # as early as possible, or when some machine's time comes
    while facts[CHOICE] < (machines + jobs) * moments * stages:
        rest, destination = divmod(facts[CHOICE], stages)
        mover, moment = divmod(rest, moments)
        origin, ready = -1, 0
        if mover < machines:  # downstream first
            machine = machines - 1 - mover
            job, ready, origin = path.job[depth, machine], path.time[depth, machine], 0
            while shop.first[origin + 1] <= machine:
                origin += 1
        else:
            machine = -1
            job = mover - machines if may_enter(shop, facts[WAITING], mover - machines) else EMPTY
        if job == EMPTY:
            facts[CHOICE] = (mover + 1) * moments * stages
            continue
        destination = max(destination, origin + 1)
        goes_further = destination + 1 < stages and shop.times[job, destination] == 0
        facts[CHOICE] = rest * stages + (destination + 1 if goes_further else stages)
        if _move(shop, path, depth, job, machine, origin, destination, ready, moment):
            return True
    return False


@kernel
def _move(
    shop: Shop,
    path: Path,
    depth: int,
    job: int,
    machine: int,
    origin: int,
    destination: int,
    ready: int,
    moment: int,
) -> bool:
    facts, child, last = path.facts[depth], depth + 1, shop.times.shape[1] - 1
    place = first_empty(shop, path, depth, destination)
    if place < 0:
        return False
    time = max(ready, facts[NOW])
    leaves_the_line = destination == last and shop.times[job, last] == 0
    # A machine that was entered now is of use now, and at no later moment.
    if moment or not (leaves_the_line and time == facts[NOW] and facts[TOUCHED] >> last & 1):
        time = max(time, path.time[depth, place])
    if moment:
        later = path.time[depth, moment - 1]
        if later <= time or (moment > 1 and later == path.time[depth, moment - 2]):
            return False
        time = later
    touched = facts[TOUCHED] if time == facts[NOW] else 0
    for stage in range(origin + 1, destination):
        if first_empty(shop, path, depth, stage) < 0 and not touched >> stage & 1:
            return False

    clone(path, depth)
    if machine >= 0:
        put(shop, path, child, origin, machine, EMPTY, time)
    end = time
    for stage in range(origin + 1, destination + 1):
        end = begin_operation(shop, path, child, job, stage, time)
    if not leaves_the_line:
        put(shop, path, child, destination, place, job, end)
    for other in range(shop.first[-1]):
        path.time[child, other] = max(path.time[child, other], time)
    path.facts[child, NOW] = time
    path.facts[child, TOUCHED] = touched | 1 << destination
    if _somebody_can_pass(shop, path, child):
        return True
    path.facts[child, TOUCHED] = 0
    return moment == 0  # the only reason to wait is to let somebody pass


@inline
def _somebody_can_pass(shop: Shop, path: Path, depth: int) -> bool:
    """Whether a job is ready now, and has a zero time next."""
    facts, found = path.facts[depth], False
    for job in range(len(shop.times)):
        found |= facts[WAITING] >> job & 1 == 1 and shop.times[job, 0] == 0
    for stage in range(1, shop.times.shape[1]):
        for machine in range(shop.first[stage - 1], shop.first[stage]):
            job = path.job[depth, machine]
            if job != EMPTY and path.time[depth, machine] <= facts[NOW]:
                found |= shop.times[job, stage] == 0
    return found
