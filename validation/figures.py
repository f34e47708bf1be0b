"""What there is to say of a schedule beyond whether it is feasible."""

import numpy as np

from bhfsp.instances import (
    Instance,
    Number,
    Problem,
    assign_stage,
    buffer_waits,
    columns_of,
    due_ticks,
    plain,
    schedule_from_columns,
    setup_times,
)
from bhfsp.validation.by_rules import check_rules
from bhfsp.validation.report import Report, StageFigures
from bhfsp.validation.scaled import ScaledSchedule


def stage_figures(instance: Instance, report: Report) -> tuple[StageFigures, ...]:
    """Of a feasible schedule, rounded to the instance's decimals."""
    schedule, scale = report.schedule, instance.scale
    machine = np.zeros(instance.ticks.shape, np.int64)
    machine[schedule.job - 1, schedule.stage - 1] = schedule.machine - 1
    working = Problem.without_buffers(instance).times_on(machine).sum(axis=0)
    others = buffer_waits(instance, schedule), setup_times(instance, schedule, report.tolerance)
    blocked, waits, setups = (
        np.bincount(schedule.stage - 1, np.rint(times * scale), instance.num_stages)
        for times in (schedule.departure - schedule.end, *others)
    )
    room = np.array(instance.machines) * float(round(report.makespan * scale))
    idle = room - working - blocked - setups
    names = instance.stage_names or [None] * instance.num_stages
    return tuple(
        StageFigures(stage, name, *(plain(max(ticks, 0) / scale) for ticks in sums))
        for stage, (name, *sums) in enumerate(
            zip(names, working, blocked, idle, waits, setups, strict=True), 1
        )
    )


def cost_of(plan: ScaledSchedule) -> Number:
    """The value of the problem's objective, if that is a sum."""
    objective = plan.problem.objective
    if not objective.is_sum:
        return 0
    jobs = zip(
        plan.completions().tolist(), objective.due.tolist(), objective.weights.tolist(), strict=True
    )
    total = sum(weight * max(end - due * plan.tick, 0) for end, due, weight in jobs)
    return plain(total / (plan.scale * objective.weight_scale))


def late_jobs(plan: ScaledSchedule) -> tuple[int, ...]:
    if not plan.instance.due:
        return ()
    jobs = zip(plan.completions().tolist(), due_ticks(plan.instance).tolist(), strict=True)
    return tuple(job for job, (end, due) in enumerate(jobs, 1) if end > due * plan.tick)


def fails_only_by_blocking(instance: Instance, report: Report, has_own_machines: bool) -> bool:
    """Whether the same work would be feasible if jobs could leave when done and wait anywhere."""
    if report.feasible or any(v.constraint not in (6, 7, 11) for v in report.violations):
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
