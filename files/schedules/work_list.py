"""A result as tables for the shop floor: a work list for each machine."""

from collections.abc import Iterable
from dataclasses import astuple, fields
from itertools import groupby
from typing import Any

import numpy as np

from bhfsp.instances import (
    Array,
    InputError,
    Instance,
    Schedule,
    buffer_waits,
    columns_of,
    machine_order,
    needed_setups,
    plain,
    plain_list,
)
from bhfsp.solving import Result, summary_of
from bhfsp.validation import StageFigures, stage_figures, verify_schedule

MAX_SHEET_ROWS = 1_048_576
_MOST_OWN_SHEETS, _MOST_REPEATED_ROWS = 100, 20_000

Rows = list[list[Any]]


def work_list(result: Result, for_a_workbook: bool = False) -> Rows:
    """Machine by machine, the operations in their order."""
    instance, schedule = result.instance, result.schedule
    if schedule is None:
        raise InputError("the result has no schedule to list")
    order = machine_order(instance.features, schedule, instance.scale, 0)
    setups = needed_setups(instance.features, schedule, order)[order] / instance.scale
    job, stage, machine, start, end, departure = (column[order] for column in columns_of(schedule))
    owner = stage * 2**32 + machine
    columns = {
        "stage": stage.tolist(),
        "stage_name": instance.stage_names and [instance.stage_names[s - 1] for s in stage],
        "machine": machine.tolist(),
        "position": (np.arange(len(owner)) - np.searchsorted(owner, owner) + 1).tolist(),
        "job": job.tolist(),
        "job_name": instance.job_names and [instance.job_names[j - 1] for j in job],
        "start": plain_list(start),
        "end": plain_list(end),
        "departure": plain_list(departure),
        "blocked": plain_list(np.rint((departure - end) * instance.scale) / instance.scale),
        "buffer_wait": any(instance.buffers)
        and plain_list(buffer_waits(instance, schedule)[order]),
        "setup": bool(instance.features.setups) and plain_list(setups),
    }
    moments = {"start": start, "end": end, "departure": departure}
    return _rows(columns | _dates(instance, moments, for_a_workbook))


def _rows(columns: dict[str, Any]) -> Rows:
    present = {heading: column for heading, column in columns.items() if column}
    return [list(present), *map(list, zip(*present.values(), strict=True))]


def _dates(instance: Instance, moments: dict[str, Array], as_cells: bool) -> dict[str, list[Any]]:
    """The first are starts, and the others ends. NaN gives an empty cell."""
    if not (calendar := instance.calendar):
        return {}
    first, *others = times = [np.nan_to_num(own) for own in moments.values()]
    starts = calendar.dates(first)
    ends = [np.where(own == first, starts, calendar.dates(own, are_ends=True)) for own in others]
    dates = np.concatenate([starts, *ends])
    cells = np.array(
        dates.tolist() if as_cells and calendar.has_date else calendar.texts(dates), object
    )
    cells[np.isnan(np.concatenate(list(moments.values())))] = None
    return {
        f"{key}_date": own.tolist()
        for key, own in zip(moments, np.split(cells, len(times)), strict=True)
    }


def job_list(instance: Instance, schedule: Schedule) -> Rows:
    """Each job's start and completion; and its lateness, which is negative if it is early."""
    start, completion = np.full(instance.num_jobs, np.inf), np.zeros(instance.num_jobs)
    np.minimum.at(start, schedule.job - 1, schedule.start)
    np.maximum.at(completion, schedule.job - 1, schedule.end)
    due = np.array(instance.due or [None] * instance.num_jobs, float)
    lateness = np.rint((completion - due) * instance.scale) / instance.scale
    columns = {
        "job": range(1, instance.num_jobs + 1),
        "job_name": instance.job_names,
        "family": instance.families,
        "release": instance.release,
        "first_start": plain_list(start),
        "completion": plain_list(completion),
        "due": instance.due,
        "lateness": instance.due and [None if own != own else plain(own) for own in lateness],
    }
    moments = {"first_start": start, "completion": completion} | (
        {"due": due} if instance.due else {}
    )
    return _rows(columns | _dates(instance, moments, True))


def result_sheets(result: Result) -> tuple[dict[str, Iterable[list[Any]]], list[str]]:
    """The whole list, summaries, and where they are not too many, a sheet for each machine.

    Also the titles of those that get filters.
    """
    instance, (header, *rows) = result.instance, work_list(result, for_a_workbook=True)
    assert result.schedule
    summary = summary_of(result) | (instance.calendar.keywords() if instance.calendar else {})
    facts = [[key, value] for key, value in summary.items() if isinstance(value, str | int | float)]
    report = verify_schedule(instance, result.schedule, milp=False)
    stages = stage_figures(instance, report) if report.feasible else ()
    figures = [list(astuple(stage)) for stage in stages]
    sheets: dict[str, Iterable[list[Any]]] = {
        "Schedule": [header, *rows],
        "Summary": [["result", "value"], *facts],
        "Stages": [[field.name for field in fields(StageFigures)], *figures],
        "Jobs": job_list(instance, result.schedule),
    }
    if (
        np.minimum(instance.machines, instance.num_jobs).sum() <= _MOST_OWN_SHEETS
        and len(rows) <= _MOST_REPEATED_ROWS
    ):
        own = header.index("position")
        for (stage, *name, machine), listed in groupby(rows, key=lambda row: row[:own]):
            title = f"Stage {stage}{''.join(f' ({text})' for text in name)}, machine {machine}"
            sheets[f"S{stage} M{machine}"] = [
                [*header[own:], "stage_name"],
                *([*row[own:], *(name or [f"Stage {stage}"])] for row in listed),
                [],
                [title],
            ]
    return sheets, [title for title in sheets if title not in ("Summary", "Stages")]
