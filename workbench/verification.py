"""`verify`: checks a schedule or a job sequence, in whatever form it comes."""

from dataclasses import replace
from typing import Any

from bhfsp.decoding import decode, directions_for
from bhfsp.files import GivenSchedule, Notation, ScheduleReader
from bhfsp.instances import (
    InputError,
    Instance,
    Problem,
    Schedule,
    calendar_of,
    check_instance,
    in_unit,
    non_negative,
    plain,
    unused_by,
)
from bhfsp.proof import load_bound, pair_bound
from bhfsp.validation import (
    Report,
    Violation,
    fails_only_by_blocking,
    stage_figures,
    tolerance_for,
    verify_schedule,
)


def verify(
    instance: Instance,
    schedule: Any,
    *,
    objective: str | None = None,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    begin: Any = None,
    shifts: Any = None,
    holidays: Any = None,
) -> Report:
    """Checks a schedule by the shop's rules and, where that is quick, by the paper's MILP.

    `schedule` is a `Schedule`, a `Result`, a file, a result document, a list of operations, a
    pandas table or a job sequence. `makespan` is a claim to check too. `milp` forces or skips the
    second check. `objective` is the result's own by default, or else the makespan.
    The other options are as in `read`, and the unit and calendar are by default the instance's.
    """
    check_instance(instance)
    tolerance = tolerance_for(instance, tolerance)
    dating = {"unit": unit, "begin": begin, "shifts": shifts, "holidays": holidays}
    known = instance.calendar.keywords() if instance.calendar else {"unit": instance.unit}
    calendar = calendar_of(**{k: known.get(k) if v is None else v for k, v in dating.items()})
    reader = ScheduleReader(instance, tolerance, Notation(decimal, unit), sheet, encoding, calendar)
    given = reader.read(schedule)
    problem = Problem.of(instance, given.objective if objective is None else objective)
    if makespan is not None:
        given = given._replace(makespan=non_negative(makespan, "the claimed makespan"))
    if given.schedule is None:
        report = _check_sequence(instance, problem, given, milp, tolerance)
    else:
        report = verify_schedule(
            instance,
            given.schedule,
            problem=problem,
            makespan=given.makespan,
            milp=milp,
            tolerance=tolerance,
        )
    report = _with_claimed_value(report, given, problem)
    bound = max(load_bound(problem), pair_bound(problem), key=lambda bound: bound.ticks)
    return replace(
        report,
        notes=(*given.notes, *report.notes, *unused_by(report.objective, instance)),
        blocking_only=fails_only_by_blocking(instance, report, given.has_own_machines),
        lower_bound=in_unit(bound.ticks, instance.scale * problem.objective.weight_scale),
        bound_source=bound.source,
        calendar=given.calendar or calendar,
        stages=stage_figures(instance, report) if report.feasible else (),
    )


def _with_claimed_value(report: Report, given: GivenSchedule, problem: Problem) -> Report:
    objective = problem.objective
    if given.value is None or not objective.is_sum or given.objective != objective.name:
        return report
    error = abs(given.value - report.value)
    if error <= report.tolerance * float(objective.weights.sum()) / objective.weight_scale:
        return report
    message = f"the {objective.name} is {report.value}, not {plain(given.value)} as claimed"
    violation = Violation("rules", 14, message, amount=plain(round(error, 9)))
    return replace(report, violations=(*report.violations, violation))


def _check_sequence(
    instance: Instance, problem: Problem, given: GivenSchedule, milp: bool | None, tolerance: float
) -> Report:
    """Checks the decoding that comes closest to the claimed makespan, or else the better."""
    try:
        decoded = {way: decode(instance, given.sequence, way) for way in directions_for(problem)}  # type: ignore[arg-type]
    except InputError as fault:
        violations, name = (Violation("rules", 2, str(fault)),), problem.objective.name
        return Report(0, ("rules",), violations, tolerance, Schedule([]), objective=name)
    way = min(decoded, key=lambda way: abs(decoded[way].makespan - (given.makespan or 0)))
    report = verify_schedule(
        instance, decoded[way], problem=problem, milp=milp, tolerance=tolerance
    )
    both = " and ".join(f"{schedule.makespan} {way}" for way, schedule in decoded.items())
    note = f"The sequence decodes to {both}; the {way} schedule is checked."
    error = 0 if given.makespan is None else abs(given.makespan - report.makespan)
    if given.makespan is not None and error > tolerance:
        message = f"the sequence decodes to {both}, not {plain(given.makespan)} as claimed"
        violation = Violation("rules", 9, message, amount=plain(round(error, 9)))
        report = replace(report, violations=(*report.violations, violation))
    return replace(report, notes=(note, *report.notes))
