"""Runs the checks."""

from bhfsp.instances._instance import Instance
from bhfsp.instances._milp_size import milp_rows
from bhfsp.instances._schedule import Schedule
from bhfsp.validation._evidence import Evidence, tolerance_for
from bhfsp.validation._report import Report
from bhfsp.validation._rules import check_rules

QUICK_MILP_ROWS = 30_000


def check(
    instance: Instance,
    schedule: Schedule,
    *,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
) -> Report:
    """By the rules always; by the MILP if `milp` says so, or by default where that is quick."""
    tolerance = tolerance_for(instance, tolerance)
    evidence = Evidence(instance, schedule, makespan, tolerance)
    findings, notes = [check_rules(evidence)], []
    if milp is None and not (milp := milp_rows(instance) <= QUICK_MILP_ROWS):
        notes.append(f"The MILP check did not run, as the model has {milp_rows(instance):,} rows.")
    if milp:
        from bhfsp.validation._milp import check_milp

        findings.append(check_milp(evidence))
    return Report(
        makespan=evidence.rounded_makespan(),
        checks=tuple(found.check for found in findings),
        violations=tuple(violation for found in findings for violation in found.violations),
        tolerance=tolerance,
        schedule=schedule,
        notes=(*notes, *(note for found in findings for note in found.notes())),
    )
