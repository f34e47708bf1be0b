"""Runs the checks."""

from bhfsp.instances import Instance, Problem, Schedule, milp_rows
from bhfsp.validation.by_rules import check_rules
from bhfsp.validation.figures import cost_of, late_jobs
from bhfsp.validation.report import Report
from bhfsp.validation.scaled import ScaledSchedule, tolerance_for

QUICK_MILP_ROWS = 30_000


def verify_schedule(
    instance: Instance,
    schedule: Schedule,
    *,
    problem: Problem | None = None,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
) -> Report:
    """By the rules always; by the MILP if `milp` says so, or by default where that is quick.

    `problem` is the instance's, and says which objective to report.
    """
    problem, tolerance = problem or Problem.of(instance), tolerance_for(instance, tolerance)
    scaled = ScaledSchedule(instance, problem, schedule, makespan, tolerance)
    findings, notes = [check_rules(scaled)], []
    if milp is None and not (milp := milp_rows(problem) <= QUICK_MILP_ROWS):
        notes.append(f"The MILP check did not run, as the model has {milp_rows(problem):,} rows.")
    if milp:
        from bhfsp.validation.by_milp import check_milp

        findings.append(check_milp(scaled))
    return Report(
        makespan=scaled.rounded_makespan(),
        checks=tuple(found.check for found in findings),
        violations=tuple(violation for found in findings for violation in found.violations),
        tolerance=tolerance,
        schedule=schedule,
        notes=(*notes, *(note for found in findings for note in found.notes())),
        objective=problem.objective.name,
        cost=cost_of(scaled),
        late_jobs=late_jobs(scaled),
    )
