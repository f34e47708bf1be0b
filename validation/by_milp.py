"""The check by the MILP: a schedule becomes y, z, C, D and Cmax, and every row is evaluated."""

from typing import Any

import pyomo.environ as pyo

from bhfsp.milp import Model, derive_features, paper_model
from bhfsp.validation.scaled import Findings, ScaledSchedule

# For each constraint: what its indices are, and what it means when a row fails.
_MEANINGS: dict[int | str, tuple[str, str]] = {
    2: ("js", "{j} is not on exactly one machine of {s}"),
    3: ("jks", "{j} and {k} each precede the other at {s}"),
    4: ("jksm", "{j} and {k} share machine {m} of {s}, but neither precedes the other"),
    5: ("js", "{j} would have to start at {s} {amount} before time 0"),
    6: ("jksm", "{k} starts on machine {m} of {s} {amount} before {j} departs from it"),
    7: ("js", "{j} departs from {s} and starts at the next stage {amount} apart"),
    8: ("js", "{j} departs from {s} {amount} before it is complete"),
    9: ("j", "{j} leaves the line {amount} after the claimed makespan"),
    10: ("jsm", "{j} is on machine {m} of {s}, which it may not use"),
    12: ("j", "{j} starts {amount} before its release"),
    13: ("jsmi", "{j} works on machine {m} of {s} while that is down, by {amount}"),
    "setup_11": ("jks", "{k} starts at {s} {amount} before the setup after {j} is done"),
    "first_setup_11": ("js", "{j} starts at {s} {amount} before its machine's first setup is done"),
}
_ABOUT_TIME = {5, 6, 7, 8, 9, 12, 13, "setup_11", "first_setup_11"}


def check_milp(plan: ScaledSchedule) -> Findings:
    findings = Findings("milp", plan)
    # U must span the schedule, or a feasible but slack one would fail (6).
    span = plan.makespan - min(0, int(plan.start.min(initial=0)))
    big_m = plan.time(max(plan.problem.horizon * plan.tick, span))
    model = paper_model(plan.problem, plan.instance.scale, big_m)
    _assign(model, plan, findings)
    for row in model.component_data_objects(pyo.Constraint):
        if (body := pyo.value(row.body, exception=False)) is None:
            continue  # a time of a missing operation, which (2) reports
        below = 0 if row.lb is None else row.lb - body
        above = 0 if row.ub is None else body - row.ub
        excess = round(max(below, above) * plan.scale)
        name = row.parent_component().name
        number = int(name.rpartition("_")[2])
        key = name if name in _MEANINGS else number
        # The other rows hold by the way their variables are set, unless (2) fails.
        if key in _MEANINGS and excess > plan.tolerance * (key in _ABOUT_TIME):
            _describe(findings, row, number, key, excess if key in _ABOUT_TIME else None)
    return findings


def _assign(model: Model, plan: ScaledSchedule, findings: Findings) -> None:
    for variable in (*model.y.values(), *model.z.values()):
        variable.value = 0
    place = {}
    columns = plan.job, plan.stage, plan.machine, plan.start, plan.end, plan.departure, plan.work
    for j, s, m, start, end, departure, work in zip(*(c.tolist() for c in columns), strict=True):
        operation = f"{plan.job_label(j)} at {plan.stage_label(s)}, machine {m},"
        if (j, s, m) not in model.y:
            findings.add(2, f"{operation} has no variable y", (j,), s, m)
        else:
            model.y[j, s, m].set_value(model.y[j, s, m].value + 1, skip_validation=True)
        if (j, s) not in model.C:
            continue
        # The model has no variable for a start: it is C − p, and any other cannot be expressed.
        if (error := abs(end - work - start)) > plan.tolerance:
            message = (
                f"{operation} starts {plan.time(error)} away from its completion less its time"
            )
            findings.add(5 if s == 1 else 7, message, (j,), s, m, error)
        model.C[j, s].set_value(plan.time(end), skip_validation=True)
        model.D[j, s].set_value(plan.time(departure), skip_validation=True)
        place[j, s] = (start + departure, j)
    for (j, k, s), precedes in model.z.items():
        precedes.value = int(place.get((j, s), (0, j)) < place.get((k, s), (0, k)))
    makespan = plan.makespan if plan.claimed is None else plan.claimed
    model.Cmax.set_value(plan.time(makespan), skip_validation=True)
    queues = (column[plan.order].tolist() for column in (plan.stage, plan.machine, plan.job))
    derive_features(model, list(zip(*queues, strict=True)))


def _describe(
    findings: Findings, row: Any, number: int, key: int | str, amount: int | None
) -> None:
    plan, (letters, meaning) = findings.scaled, _MEANINGS[key]
    index = dict(zip(letters, row.index() if len(letters) > 1 else [row.index()], strict=True))
    jobs = {letter: index[letter] for letter in "jk" if letter in index}
    words = meaning.format(
        **{letter: plan.job_label(job) for letter, job in jobs.items()},
        s=plan.stage_label(index.get("s", 0)),
        m=index.get("m"),
        amount=plan.time(amount or 0),
    )
    message = f"{words} (row {row.name})"
    findings.add(number, message, tuple(jobs.values()), index.get("s"), index.get("m"), amount)
