"""A user's sequence or schedule as the start of a search."""

import os
from typing import Any

import numpy as np

from bhfsp._verify import load_claim
from bhfsp.heuristics._decode import checked_sequence, schedule_of
from bhfsp.heuristics._search.start import Start
from bhfsp.instances._budget import Budget
from bhfsp.instances._errors import InputError
from bhfsp.instances._result import Result
from bhfsp.instances._schedule import Schedule
from bhfsp.validation._verify import check


def make_start(budget: Budget, start: Any) -> Start:
    instance = budget.instance
    if not isinstance(start, Schedule | Result | dict | str | os.PathLike):
        sequence = checked_sequence(instance, start)
        both = schedule_of(budget, sequence, False), schedule_of(budget, sequence[::-1], True)
        schedule = min(both, key=lambda schedule: schedule.makespan)
        return Start(schedule, instance._ticks(schedule.makespan), sequence)

    given = load_claim(instance, start).schedule
    _refuse_if_infeasible(budget, given, tolerance=None)
    # All durations are whole ticks, so rounding all starts down keeps every precedence.
    starts = np.floor(given._matrix(instance, given.start) * instance.scale + 0.25).astype(np.int64)
    schedule = Schedule._from_ticks(instance, given._matrix(instance, given.machine) - 1, starts)
    _refuse_if_infeasible(budget, schedule, tolerance=0)
    sequence = np.lexsort(starts.T[::-1]).astype(np.int64)
    return Start(schedule, instance._ticks(schedule.makespan), sequence)


def _refuse_if_infeasible(budget: Budget, schedule: Schedule, tolerance: float | None) -> None:
    for violation in check(budget.instance, schedule, milp=False, tolerance=tolerance).violations:
        raise InputError(f"the start is infeasible: {violation.message}")
