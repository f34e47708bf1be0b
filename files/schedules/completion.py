"""Somebody's operations, completed into a schedule."""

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
from bhfsp.files.schedules.roles import with_true_roles
from bhfsp.files.schedules.stations import jobs_in_turn, stages_of
from bhfsp.files.schedules.timing import Timing
from bhfsp.files.sheets import Notation
from bhfsp.instances import (
    Array,
    Calendar,
    InputError,
    Instance,
    Problem,
    Schedule,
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
    columns = with_true_roles(instance, columns, notes)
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
    start, end, departure = _times(timing, work, tolerance, notes)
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


def _times(timing: Timing, work: Array, tolerance: float, notes: list[str]) -> tuple[Array, ...]:
    """Starts, ends and departures. Only the last may be NaN.

    If a duration or an idle time gives the end of the work, a later `end` is the departure.
    """
    start, end, departure, duration, idle = timing.fields.values()
    worked = np.round(np.where(np.isnan(duration), end - np.nan_to_num(idle), start + duration), 9)
    is_right = np.abs(worked - start - work) <= tolerance
    if (is_held := is_right & (end > worked + tolerance) & np.isnan(departure)).any():
        notes.append("Where an end lies behind that of the work, it is taken for the departure.")
        departure = np.where(is_held, end, departure)
    if differing := np.count_nonzero((np.abs(worked - end) > tolerance) & ~is_held):
        notes.append(
            f"Warning: in {differing} operation(s), the duration or idle time does not agree with "
            "the start and the end, which are what is checked."
        )
    end = np.where(is_held | np.isnan(end), worked, end)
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
