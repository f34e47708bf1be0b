"""A user's sequence or schedule as the start of a search."""

from typing import Any

import numpy as np

from bhfsp.decoding import checked_sequence, decoded, directions_for
from bhfsp.files import ScheduleReader
from bhfsp.instances import InputError, Instance, Schedule, Timetable, with_buffer_stays
from bhfsp.solving import Task, WarmStart
from bhfsp.validation import tolerance_for, verify_schedule


def make_warm_start(task: Task, instance: Instance, start: Any) -> WarmStart:
    problem, tolerance = task.problem, tolerance_for(instance, None)
    given = ScheduleReader(instance, tolerance).read(start)
    if given.schedule is None:
        assert given.sequence is not None
        both = (decoded(task, given.sequence, direction) for direction in directions_for(problem))
        shorter = min(both, key=lambda timetable: timetable.rank(problem))
        return WarmStart(shorter, checked_sequence(problem, given.sequence))

    def refuse_if_infeasible(schedule: Schedule, tolerance: float) -> None:
        report = verify_schedule(
            instance, schedule, problem=problem, milp=False, tolerance=tolerance
        )
        for violation in report.violations:
            raise InputError(f"the start is infeasible: {violation.message}")

    refuse_if_infeasible(given.schedule, tolerance)
    stays = with_buffer_stays(problem, given.schedule, tolerance)
    timetable = Timetable.from_schedule(problem, stays, instance.scale)
    refuse_if_infeasible(timetable.schedule(problem, instance.scale), tolerance=0)
    return WarmStart(timetable, np.lexsort(timetable.moment.T[-2::-1]).astype(np.int64))
