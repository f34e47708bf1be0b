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
    Problem,
    Schedule,
    assign_stage,
    latest_departures,
    machine_order,
    needed_setups,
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
    if (missing := np.isnan(end)).any():
        notes.append("Ends that are left out follow from the starts.")
    machine = None
    if columns.has("machine"):
        cells = _filled(columns, "machine")
        machine = as_numbers(cells) if columns.is_ours else None
        machine = identify_machines(instance, cells, stage, notes) if machine is None else machine
    elif len(job):
        _refuse_if_machines_matter(instance)
        notes.append("No machines are given, so each job gets one that is free, if there is any.")
    end = np.where(missing, np.round(start + _work(instance, job, stage, machine), 9), end)
    if np.isnan(departure).any():
        notes.append("Departures that are left out follow from the next starts.")
    draft = schedule_from_columns(
        job, stage, np.ones_like(job) if machine is None else machine, start, end, end
    )
    _fill_in(instance, draft, departure, machine is None, tolerance)
    return GivenSchedule(draft, notes=tuple(notes), has_own_machines=machine is not None)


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
    earlier, later = successions(Problem.without_buffers(instance).visits, draft)
    onward, places = draft.end.copy(), np.zeros(len(draft), bool)
    behind = draft.stage[later] - 1
    blocks = ~np.isin(behind, [*instance.features.unlimited])
    onward[earlier[blocks]] = draft.start[later[blocks]]
    places[earlier] = blocks & np.array([False, *map(bool, instance.buffers)])[behind]
    left_out = np.isnan(departure)
    draft.departure = np.where(left_out, np.maximum(draft.end, onward), departure)
    may_leave = places & left_out  # for a buffer, and so earlier
    for stage, machines in enumerate(instance.machines, 1):
        if not (needs_machines or may_leave.any()):
            break
        rows = np.flatnonzero(draft.stage == stage)
        start, end = draft.start[rows], draft.end[rows]
        if may_leave[rows].any():
            given = None if needs_machines else draft.machine[rows] - 1
            stays = np.where(places[rows], end, draft.departure[rows])
            found, latest = latest_departures(
                start, stays, draft.departure[rows], given, machines, tolerance
            )
            draft.machine[rows] = found + 1
            draft.departure[rows] = np.where(may_leave[rows], latest, draft.departure[rows])
        elif needs_machines:
            draft.machine[rows] = 1 + assign_stage(
                start, draft.departure[rows], machines, tolerance
            )
    if instance.features.setups and may_leave.any():
        may_leave &= np.isin(draft.stage - 1, [*instance.features.setups])
        draft.departure = np.where(may_leave, np.maximum(draft.end, onward), draft.departure)
        _leave_before_setups(instance, draft, may_leave, tolerance)


def _leave_before_setups(
    instance: Instance, draft: Schedule, may_leave: Array, tolerance: float
) -> None:
    """A job goes into its buffer in time for the machine to be set up for the next."""
    latest, draft.departure = draft.departure, np.where(may_leave, draft.end, draft.departure)
    order = machine_order(instance.features, draft, instance.scale, tolerance)
    begins = draft.start - needed_setups(instance.features, draft, order) / instance.scale
    one, next_one = order[:-1], order[1:]
    follows = (draft.stage[one] == draft.stage[next_one]) & (
        draft.machine[one] == draft.machine[next_one]
    )
    latest[one[follows]] = np.minimum(latest[one], np.round(begins[next_one], 9))[follows]
    draft.departure = np.where(may_leave, np.maximum(latest, draft.end), draft.departure)
