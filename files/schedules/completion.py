"""Somebody's operations, completed into a schedule."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files.schedules.numbering import (
    as_numbers,
    identify,
    identify_machines,
    namesakes,
    tell_copies_apart,
    tell_stages_apart,
)
from bhfsp.files.sheets import Notation, read_numbers
from bhfsp.instances import (
    Array,
    InputError,
    Instance,
    Schedule,
    assign_stage,
    latest_departures,
    operation_rows,
    schedule_from_columns,
)

_TIMES = "start", "end", "departure"


class GivenSchedule(NamedTuple):
    """A schedule or a bare job sequence, the makespan claimed for it, and how it was read."""

    schedule: Schedule | None = None
    sequence: Array | None = None
    makespan: float | None = None
    notes: tuple[str, ...] = ()
    has_own_machines: bool = True


class Columns(NamedTuple):
    """Cells by field, as a file has them. An empty cell is ""."""

    cells: dict[str, Sequence[Any]]
    place: Callable[[str, int], str]
    point_is_usual: bool = True
    is_ours: bool = False  # then its numbers are taken as they are

    def has(self, field: str) -> bool:
        return any(cell != "" for cell in self.cells.get(field, ()))


def complete(
    instance: Instance, columns: Columns, notation: Notation, tolerance: float
) -> GivenSchedule:
    notes: list[str] = []
    start, end, departure = _times(columns, notation, notes)
    job, stage = _jobs_and_stages(
        instance, columns, start, np.fmax(start, np.fmax(end, departure)), notes
    )
    known = (job >= 1) & (job <= instance.num_jobs) & (stage >= 1) & (stage <= instance.num_stages)
    if (missing := np.isnan(end)).any():
        times = np.where(known, instance.times[job * known - 1, stage * known - 1], 0)
        end = np.where(missing, np.round(start + times, 9), end)
        notes.append("Ends that are left out follow from the starts.")
    machine = None
    if columns.has("machine"):
        cells = _filled(columns, "machine")
        machine = as_numbers(cells) if columns.is_ours else None
        machine = identify_machines(instance, cells, stage, notes) if machine is None else machine
    elif len(job):
        notes.append("No machines are given, so each job gets one that is free, if there is any.")
    if np.isnan(departure).any():
        notes.append("Departures that are left out follow from the next starts.")
    draft = schedule_from_columns(
        job, stage, np.ones_like(job) if machine is None else machine, start, end, end
    )
    _fill_in(instance, draft, departure, machine is None, tolerance)
    return GivenSchedule(draft, notes=tuple(notes), has_own_machines=machine is not None)


def _filled(columns: Columns, field: str) -> Sequence[Any]:
    cells = columns.cells[field]
    if "" in cells:
        raise InputError(f"{columns.place(field, cells.index(''))} is empty")
    return cells


def _times(columns: Columns, notation: Notation, notes: list[str]) -> list[Array]:
    """Starts, ends and departures, with NaN where they are left out."""
    count = len(_filled(columns, "start"))
    fields = [field for field in _TIMES if field == "start" or columns.has(field)]
    values, unit = read_numbers(
        [cell for field in fields for cell in columns.cells[field]],
        lambda index: columns.place(fields[index // count], index % count),
        notation,
        columns.point_is_usual,
    )
    if unit:
        notes.append(f"Durations are read in {unit}.")
    given = dict(zip(fields, values.reshape(len(fields), count), strict=True))
    return [given.get(field, np.full(count, np.nan)) for field in _TIMES]


def _jobs_and_stages(
    instance: Instance, columns: Columns, start: Array, leaves: Array, notes: list[str]
) -> tuple[Array, Array]:
    def numbers(kind: str, names: Sequence[str] | None, count: int) -> tuple[Array, bool]:
        """Also whether they came from names. Where there are both, the numbers count."""
        has_both = columns.has(kind) and columns.has(f"{kind}_name")
        field = kind if kind in columns.cells else f"{kind}_name"
        cells, before = _filled(columns, field), len(notes)
        plain = as_numbers(cells)
        if columns.is_ours and plain is not None:
            return plain, False
        names = None if has_both and plain is not None else names
        found = identify(kind, cells, names, count, lambda i: columns.place(field, i), notes)
        return found, any("by name" in note for note in notes[before:])

    job, jobs_named = numbers("job", instance.job_names, instance.num_jobs)
    stage, stages_named = numbers("stage", instance.stage_names, instance.num_stages)
    copies = jobs_named and bool(namesakes(instance.job_names))
    if stages_named:
        tell_stages_apart(instance, job, stage, start, copies)
    if copies:
        tell_copies_apart(instance, job, stage, start, leaves)
    return job, stage


def _fill_in(
    instance: Instance, draft: Schedule, departure: Array, needs_machines: bool, tolerance: float
) -> None:
    """Sets the draft's departures, given or not, and its machines if it needs them."""
    row, onward = operation_rows(draft, instance.ticks.shape), draft.end.copy()
    both = (row[:, :-1] >= 0) & (row[:, 1:] >= 0)
    onward[row[:, :-1][both]] = draft.start[row[:, 1:][both]]
    left_out = np.isnan(departure)
    draft.departure = np.where(left_out, np.maximum(draft.end, onward), departure)
    for stage, (machines, places) in enumerate(
        zip(instance.machines, (*instance.buffers, 0), strict=True), 1
    ):
        if not (needs_machines or places):
            continue
        rows = np.flatnonzero(draft.stage == stage)
        start, end = draft.start[rows], draft.end[rows]
        if places and left_out[rows].any():
            given = None if needs_machines else draft.machine[rows] - 1
            found, latest = latest_departures(
                start, end, draft.departure[rows], given, machines, tolerance
            )
            draft.machine[rows], draft.departure[rows] = (
                found + 1,
                np.where(left_out[rows], latest, departure[rows]),
            )
        elif needs_machines:
            draft.machine[rows] = 1 + assign_stage(
                start, draft.departure[rows], machines, tolerance
            )
