"""Somebody's operations, completed into a schedule."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bhfsp.files.schedules.departures import ends_are_departures, fill_in
from bhfsp.files.schedules.headings import Columns
from bhfsp.files.schedules.numbering import (
    as_numbers,
    identify,
    identify_machines,
    namesakes,
    tell_copies_apart,
    tell_stages_apart,
)
from bhfsp.files.schedules.stations import jobs_in_turn, stages_in_names, stages_of
from bhfsp.files.schedules.timing import Timing
from bhfsp.files.sheets import Notation, relaxed
from bhfsp.instances import (
    Array,
    Calendar,
    InputError,
    Instance,
    Problem,
    Schedule,
    quoted,
    schedule_from_columns,
    successions,
)

_TIMES = "start", "end", "departure"


class GivenSchedule(NamedTuple):
    """A schedule or a bare job sequence, the makespan claimed for it, and how it was read."""

    schedule: Schedule | None = None
    sequence: Array | None = None
    makespan: float | None = None
    notes: tuple[str, ...] = ()
    has_own_machines: bool = True
    objective: str = "makespan"
    value: float | None = None  # that is claimed under the objective
    calendar: Calendar | None = None


def complete(
    instance: Instance,
    columns: Columns,
    notation: Notation,
    tolerance: float,
    calendar: Calendar | None,
) -> GivenSchedule:
    notes: list[str] = []
    columns = _tidied(instance, columns, notes)
    timing = Timing(instance, columns, notation, calendar, notes)
    start, end, departure = (timing.fields[field] for field in _TIMES)
    job, stage = _jobs_and_stages(
        instance, columns, start, np.fmax(start, np.fmax(end, departure)), notes
    )
    machine = None
    if columns.has("machine"):
        cells = columns.filled("machine")
        machine = as_numbers(cells) if columns.is_ours else None
        machine = identify_machines(instance, cells, stage, notes) if machine is None else machine
    elif len(job):
        _refuse_if_machines_matter(instance)
        notes.append("No machines are given, so each job gets one that is free, if there is any.")
    work, zeros = _work(instance, job, stage, machine), np.zeros(len(job))
    draft = schedule_from_columns(
        job, stage, zeros + 1 if machine is None else machine, *[zeros] * 3
    )
    timing.settle_unit(
        work, *successions(Problem.without_buffers(instance).visits, draft), tolerance
    )
    start, end, departure = _times(timing, columns, work, tolerance, notes)
    draft = schedule_from_columns(job, stage, draft.machine, start, end, end)
    if (
        np.isnan(departure).all()
        and len(job)
        and ends_are_departures(instance, draft, work, tolerance)
    ):
        notes.append("Its ends are departures: they include the time for which a job is blocked.")
        draft.end, departure = np.round(start + work, 9), end
    if np.isnan(departure).any():
        notes.append("Departures that are left out follow from the next starts.")
    fill_in(instance, draft, departure, machine is None, tolerance)
    return GivenSchedule(
        draft, notes=tuple(notes), has_own_machines=machine is not None, calendar=timing.calendar
    )


def _tidied(instance: Instance, columns: Columns, notes: list[str]) -> Columns:
    """With the machines wherever they stand, and without PyJobShop's habits."""
    cells, others = (
        dict(columns.cells),
        [o for o in columns.others if any(c not in ("", 0, "0") for c in o[1])],
    )
    if "false" in (present := [str(cell).casefold() for cell in cells.get("present", ())]):
        raise InputError(
            f"{columns.place('present', present.index('false'))}: the task is not scheduled"
        )
    for other in others if not columns.has("machine") else ():
        is_numbered = all(re.search(r"\D[0-9]+$", str(cell)) for cell in set(other[1]))
        if (
            is_numbered
            and "machine" not in cells
            and stages_in_names(instance, other[1]) is not None
        ):
            cells["machine"] = other[1]
            notes.append(f"The column {quoted(other[0])} is taken for the machines.")
    if left := [quoted(heading) for heading, own in others if own is not cells.get("machine")]:
        advice = "; if one holds the machines, head it `machine`" * ("machine" not in cells)
        notes.append(f"These columns are not checked: {', '.join(left)}{advice}.")
    if "machine" in cells and str(next(iter(cells["machine"]), "")).startswith("["):
        cells["machine"] = [
            re.sub(r"^\[([0-9]+)\]$", r"\1", str(cell)) for cell in cells["machine"]
        ]
    names = set(map(relaxed, instance.job_names or ()))
    if names and {"job", "machine"} <= cells.keys() and "job_name" not in cells:
        are_jobs = [set(map(relaxed, set(cells[field]))) <= names for field in ("job", "machine")]
        if are_jobs == [False, True] and as_numbers(cells["machine"]) is None:
            cells["job"], cells["machine"] = cells["machine"], cells["job"]
            notes.append("Its resources are the jobs, and its tasks the machines.")
    return columns._replace(cells=cells)


def _times(
    timing: Timing, columns: Columns, work: Array, tolerance: float, notes: list[str]
) -> tuple[Array, Array, Array]:
    """Starts, ends and departures. Only the last may be NaN.

    Beside a duration or an idle time that says otherwise, an `end` can only be the departure.
    """
    start, end, departure, duration, idle = timing.fields.values()
    worked = np.round(np.where(np.isnan(duration), end - np.nan_to_num(idle), start + duration), 9)
    if (differs := np.abs(worked - end) > tolerance).any():
        for index in np.flatnonzero(differs & (np.abs(departure - end) > tolerance)).tolist():
            raise InputError(f"{columns.place('end', index)} is not the start plus the duration")
        notes.append("Where an end is not that of the work, it is taken for the departure.")
        departure = np.where(differs, end, departure)
    end = np.where(differs | np.isnan(end), worked, end)
    if (missing := np.isnan(end)).any():
        notes.append("Ends that are left out follow from the starts.")
    return start, np.where(missing, np.round(start + work, 9), end), departure


def _refuse_if_machines_matter(instance: Instance) -> None:
    features = instance.features
    for name, stages in (
        ("unequal machines", features.machine_times),
        ("setups", features.setups),
        ("downtime", [stage for stage, _ in features.downtime]),
    ):
        for stage in stages:
            if instance.machines[stage] > 1:
                raise InputError(
                    f"stage {stage + 1} has {name}, so it matters which machine a job is on; "
                    "give each operation its machine"
                )


def _work(instance: Instance, job: Array, stage: Array, machine: Array | None) -> Array:
    """Each operation's time, or 0 if the instance has none for it."""
    known = (job >= 1) & (job <= instance.num_jobs) & (stage >= 1) & (stage <= instance.num_stages)
    work = np.where(known, instance.ticks[job * known - 1, stage * known - 1], 0)
    machine = np.ones_like(job) if machine is None else machine
    for own, times in instance.features.machine_times.items():
        rows = known & (stage == own + 1) & (machine >= 1) & (machine <= times.shape[1])
        work[rows] = times[job[rows] - 1, machine[rows] - 1].clip(min=0)
    return work / instance.scale


def _jobs_and_stages(
    instance: Instance, columns: Columns, start: Array, leaves: Array, notes: list[str]
) -> tuple[Array, Array]:
    def numbers(kind: str, names: Sequence[str] | None, count: int) -> tuple[Array, bool]:
        """Also whether they came from names. Where there are both, the numbers count."""
        has_both = columns.has(kind) and columns.has(f"{kind}_name")
        field = kind if kind in columns.cells else f"{kind}_name"
        cells, before = columns.filled(field), len(notes)
        plain = as_numbers(cells)
        if columns.is_ours and plain is not None:
            return plain, False
        names = None if has_both and plain is not None else names
        found = identify(kind, cells, names, count, lambda i: columns.place(field, i), notes)
        return found, any("by name" in note for note in notes[before:])

    job, jobs_named, stages_named = None, False, False
    if columns.cells.keys() & {"job", "job_name"}:
        job, jobs_named = numbers("job", instance.job_names, instance.num_jobs)
    if columns.cells.keys() & {"stage", "stage_name"}:
        stage, stages_named = numbers("stage", instance.stage_names, instance.num_stages)
    else:
        stage = (
            stages_of(instance, columns.filled("machine"), job, start, notes)
            if len(start)
            else np.zeros(0, np.int64)
        )
        stages_named = bool(namesakes(instance.stage_names))
    job = jobs_in_turn(instance, stage, notes) if job is None else job
    copies = jobs_named and bool(namesakes(instance.job_names))
    if stages_named:
        tell_stages_apart(instance, job, stage, start, copies)
    if copies:
        tell_copies_apart(instance, job, stage, start, leaves)
    return job, stage
