"""The children of a state: a job enters, and each stage that this fills lets one of its jobs go."""

from bhfsp.instances import Array
from bhfsp.jit import inline
from bhfsp.proof.layers.pruning import LIMIT, Group, Reserves, has_room
from bhfsp.proof.layers.states import NOBODY, Shop, width_of

HOPELESS = -1


@inline
def enter(
    shop: Shop, reserves: Reserves, group: Group, state: Array, job: int, machine: int
) -> int:
    """A waiting job takes a machine of the first stage, and moves on. See `_pass_on`."""
    machines = shop.first[1]
    ready = max(state[machine], shop.heads[job]) + shop.times[0, job]
    departure = max(ready, state[machines])
    if departure + shop.after[0, job] > group.facts[LIMIT]:
        return HOPELESS
    _replace(state, machine, machines, departure)
    if not has_room(shop, reserves, group, state, 0):
        return HOPELESS
    return _pass_on(shop, reserves, group, state, 1, job, departure)


@inline
def is_outdone(shop: Shop, state: Array, job: int, machine: int) -> bool:
    """If a machine that is free later does as well, it is better to keep this one."""
    start = max(state[machine], shop.heads[job], state[shop.first[1]] - shop.times[0, job])
    return machine + 1 < shop.first[1] and state[machine + 1] <= start


@inline
def job_on(shop: Shop, state: Array, stage: int, machine: int) -> int:
    """At the stage that the mover has filled."""
    return state[shop.held[stage] + machine - 1] if machine else state[width_of(shop) - 1]


@inline
def may_leave(shop: Shop, state: Array, stage: int, machine: int) -> bool:
    """Identical jobs keep their order."""
    present = 0
    for other in range(shop.first[stage + 1] - shop.first[stage]):
        present |= 1 << job_on(shop, state, stage, other)
    job = job_on(shop, state, stage, machine)
    return job != NOBODY and not present & shop.twins[job]


@inline
def leave(
    shop: Shop, reserves: Reserves, group: Group, state: Array, stage: int, machine: int
) -> int:
    """One job of the stage that the mover has filled moves on. See `_pass_on`."""
    begin, job = shop.first[stage], job_on(shop, state, stage, machine)
    departure = max(state[begin + machine], state[shop.first[stage + 1]])
    if departure + shop.after[stage, job] > group.facts[LIMIT]:
        return HOPELESS
    if machine:
        _hold(shop, state, stage, machine, job_on(shop, state, stage, 0), state[begin])
    state[begin], state[width_of(shop) - 1] = departure, NOBODY
    for other in range(1, shop.first[stage + 1] - begin):
        if job_on(shop, state, stage, other) != NOBODY:  # it was chosen to leave later
            state[begin + other] = max(state[begin + other], departure)
    if not has_room(shop, reserves, group, state, stage):
        return HOPELESS
    return _pass_on(shop, reserves, group, state, stage + 1, job, departure)


@inline
def _pass_on(
    shop: Shop, reserves: Reserves, group: Group, state: Array, stage: int, job: int, start: int
) -> int:
    """A job starts at a stage. Gives the stage that it has filled, or 0 if the step is over."""
    first, last, mover = shop.first, len(shop.times) - 1, width_of(shop) - 1
    while stage < last and first[stage + 1] - first[stage] == 1:
        start = max(start + shop.times[stage, job], state[first[stage + 1]])
        if start + shop.after[stage, job] > group.facts[LIMIT]:
            return HOPELESS
        state[first[stage]] = start
        if not has_room(shop, reserves, group, state, stage):
            return HOPELESS
        stage += 1
    begin, completion = first[stage], start + shop.times[stage, job]
    if stage == last:
        _replace(state, begin, first[stage + 1], completion)
    elif state[shop.held[stage]] == NOBODY:  # it has another free machine
        state[begin] = state[begin + 1]
        _hold(shop, state, stage, 1, job, completion)
    else:
        state[begin], state[mover] = completion, job
    if not has_room(shop, reserves, group, state, stage):
        return HOPELESS
    return stage if state[mover] != NOBODY else 0


@inline
def follow(shop: Shop, child: Array, parent: Array, job: int) -> None:
    """All of `enter` for a flow shop, whose bounds are checked beforehand."""
    last = len(shop.times) - 1
    time = max(parent[0], shop.heads[job])
    for stage in range(last):
        time = max(time + shop.times[stage, job], parent[stage + 1])
        child[stage] = time
    child[last], child[last + 1] = time + shop.times[last, job], NOBODY


@inline
def _replace(state: Array, at: int, end: int, time: int) -> None:
    """Puts a later time in the place of one of the rising times before `end`."""
    for machine in range(at, end - 1):
        state[machine], time = min(state[machine + 1], time), max(state[machine + 1], time)
    state[end - 1] = time


@inline
def _hold(shop: Shop, state: Array, stage: int, machine: int, job: int, ready: int) -> None:
    """Puts a job in the place of a held one, and keeps them in the order of their numbers."""
    times, jobs = shop.first[stage], shop.held[stage] - 1
    while machine > 1 and state[jobs + machine - 1] > job:
        state[jobs + machine] = state[jobs + machine - 1]
        state[times + machine] = state[times + machine - 1]
        machine -= 1
    while jobs + machine + 1 < shop.held[stage + 1] and state[jobs + machine + 1] < job:
        state[jobs + machine] = state[jobs + machine + 1]
        state[times + machine] = state[times + machine + 1]
        machine += 1
    state[jobs + machine], state[times + machine] = job, ready
