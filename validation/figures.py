"""What there is to say of a schedule beyond whether it is feasible."""

import numpy as np

from bhfsp.instances import (
    Instance,
    Problem,
    assign_stage,
    buffer_waits,
    columns_of,
    plain,
    schedule_from_columns,
)
from bhfsp.validation.by_rules import check_rules
from bhfsp.validation.report import Report, StageFigures
from bhfsp.validation.scaled import ScaledSchedule


def stage_figures(instance: Instance, report: Report) -> tuple[StageFigures, ...]:
    """Of a feasible schedule, rounded to the instance's decimals."""
    schedule, scale = report.schedule, instance.scale
    blocked, waits = (
        np.bincount(schedule.stage - 1, np.rint(times * scale))
        for times in (schedule.departure - schedule.end, buffer_waits(instance, schedule))
    )
    working = instance.ticks.sum(axis=0)
    idle = np.array(instance.machines) * float(round(report.makespan * scale)) - working - blocked
    names = instance.stage_names or [None] * instance.num_stages
    return tuple(
        StageFigures(stage, name, *(plain(max(ticks, 0) / scale) for ticks in sums))
        for stage, (name, *sums) in enumerate(
            zip(names, working, blocked, idle, waits, strict=True), 1
        )
    )


def fails_only_by_blocking(instance: Instance, report: Report, has_own_machines: bool) -> bool:
    """Whether the same work would be feasible if jobs could leave when done and wait anywhere."""
    if report.feasible or any(v.constraint not in (6, 7) for v in report.violations):
        return False
    job, stage, machine, start, end, _ = columns_of(report.schedule)
    if not has_own_machines:
        machine = machine.copy()
        for number, count in enumerate(instance.machines, 1):
            rows = stage == number
            machine[rows] = 1 + assign_stage(start[rows], end[rows], count, report.tolerance)
    unbuffered = instance, Problem.without_buffers(instance)
    # A job that is said to be at two stages at once is no matter of blocking.
    stated = check_rules(
        ScaledSchedule(*unbuffered, report.schedule, None, report.tolerance), blocking=False
    )
    freed = schedule_from_columns(job, stage, machine, start, end, end)
    relaxed = check_rules(
        ScaledSchedule(*unbuffered, freed, None, report.tolerance), blocking=False
    )
    return not relaxed.violations and not stated.counts[7]
