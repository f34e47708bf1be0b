"""Departures and machines that a schedule leaves out, or gives under another name."""

import numpy as np

from bhfsp.instances import (
    Array,
    Instance,
    Problem,
    Schedule,
    assign_stage,
    latest_departures,
    machine_order,
    needed_setups,
    successions,
)


def ends_are_departures(instance: Instance, draft: Schedule, work: Array, tolerance: float) -> bool:
    """Whether some ends lie past the work, and all of them just where the job has to leave."""
    earlier, later = successions(Problem.without_buffers(instance).visits, draft)
    spare = draft.end - draft.start - work
    places = [0, *(-1 if isinstance(count, str) else count for count in instance.buffers)]
    ahead, wait = np.array(places)[draft.stage[later] - 1], draft.start[later] - draft.end[earlier]
    may_hold = np.zeros(len(draft), bool)
    may_hold[earlier] = (ahead >= 0) & (wait >= -tolerance)
    is_held = spare > tolerance
    leave_late = (wait[ahead == 0] > tolerance).any()
    return bool(
        is_held.any() and may_hold[is_held].all() and spare.min() >= -tolerance and not leave_late
    )


def fill_in(
    instance: Instance, draft: Schedule, departure: Array, needs_machines: bool, tolerance: float
) -> None:
    """Sets the draft's departures, given or not, and its machines if it needs them."""
    earlier, later = successions(Problem.without_buffers(instance).visits, draft)
    onward, places = draft.end.copy(), np.zeros(len(draft), bool)
    behind = draft.stage[later] - 1
    blocks = ~np.isin(behind, [*instance.features.unlimited])
    onward[earlier[blocks]] = draft.start[later[blocks]]
    places[earlier] = blocks & np.array([False, *map(bool, instance.buffers)])[behind]
    left_out = np.isnan(departure)
    draft.departure = np.where(left_out, np.maximum(draft.end, onward), departure)
    may_leave = places & left_out  # for a buffer, and so earlier
    for stage, machines in enumerate(instance.machines, 1):
        if not (needs_machines or may_leave.any()):
            break
        rows = np.flatnonzero(draft.stage == stage)
        start, end = draft.start[rows], draft.end[rows]
        if may_leave[rows].any():
            given = None if needs_machines else draft.machine[rows] - 1
            stays = np.where(places[rows], end, draft.departure[rows])
            found, latest = latest_departures(
                start, stays, draft.departure[rows], given, machines, tolerance
            )
            draft.machine[rows] = found + 1
            draft.departure[rows] = np.where(may_leave[rows], latest, draft.departure[rows])
        elif needs_machines:
            draft.machine[rows] = 1 + assign_stage(
                start, draft.departure[rows], machines, tolerance
            )
    if instance.features.setups and may_leave.any():
        may_leave &= np.isin(draft.stage - 1, [*instance.features.setups])
        draft.departure = np.where(may_leave, np.maximum(draft.end, onward), draft.departure)
        _leave_before_setups(instance, draft, may_leave, tolerance)


def _leave_before_setups(
    instance: Instance, draft: Schedule, may_leave: Array, tolerance: float
) -> None:
    """A job goes into its buffer in time for the machine to be set up for the next."""
    latest, draft.departure = draft.departure, np.where(may_leave, draft.end, draft.departure)
    order = machine_order(instance.features, draft, instance.scale, tolerance)
    begins = draft.start - needed_setups(instance.features, draft, order) / instance.scale
    one, next_one = order[:-1], order[1:]
    follows = (draft.stage[one] == draft.stage[next_one]) & (
        draft.machine[one] == draft.machine[next_one]
    )
    latest[one[follows]] = np.minimum(latest[one], np.round(begins[next_one], 9))[follows]
    draft.departure = np.where(may_leave, np.maximum(latest, draft.end), draft.departure)
