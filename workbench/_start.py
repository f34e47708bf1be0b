"""A user's sequence or schedule as the start of a search."""

from typing import Any

import numpy as np

from bhfsp.heuristics._decode import checked_sequence, schedule_of
from bhfsp.heuristics._search.start import Start
from bhfsp.instances._budget import Budget
from bhfsp.instances._buffers import with_buffer_stays
from bhfsp.instances._errors import InputError
from bhfsp.instances._instance import Instance
from bhfsp.instances._read_claim import ClaimReader
from bhfsp.instances._schedule import Schedule
from bhfsp.validation._evidence import tolerance_for
from bhfsp.validation._verify import check


def make_start(instance: Instance, budget: Budget, start: Any) -> Start:
    """The start on the budget's line, which has the instance's buffers as stages."""
    line, tolerance = budget.instance, tolerance_for(instance, None)
    claim = ClaimReader(instance, tolerance).read(start)
    if claim.schedule is None:
        sequence = checked_sequence(instance, claim.sequence)  # type: ignore[arg-type]
        both = (schedule_of(budget, line, sequence[::step], step < 0) for step in (1, -1))
        schedule = min(both, key=lambda schedule: schedule.makespan)
        return Start(schedule, line._ticks(schedule.makespan), sequence)

    _refuse_if_infeasible(instance, claim.schedule, tolerance)
    given = with_buffer_stays(instance, claim.schedule, tolerance)
    # All durations are whole ticks, so rounding all starts down keeps every precedence.
    starts = np.floor(given._matrix(line, given.start) * line.scale + 0.25).astype(np.int64)
    schedule = Schedule._from_ticks(line, given._matrix(line, given.machine) - 1, starts)
    _refuse_if_infeasible(line, schedule, tolerance=0)
    sequence = np.lexsort(starts.T[::-1]).astype(np.int64)
    return Start(schedule, line._ticks(schedule.makespan), sequence)


def _refuse_if_infeasible(instance: Instance, schedule: Schedule, tolerance: float) -> None:
    for violation in check(instance, schedule, milp=False, tolerance=tolerance).violations:
        raise InputError(f"the start is infeasible: {violation.message}")
