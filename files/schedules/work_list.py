"""A result as tables for the shop floor: a work list for each machine."""

from collections.abc import Iterable
from dataclasses import astuple, fields
from itertools import groupby
from typing import Any

import numpy as np

from bhfsp.instances import (
    InputError,
    buffer_waits,
    columns_of,
    machine_order,
    needed_setups,
    plain_list,
)
from bhfsp.solving import Result, summary_of
from bhfsp.validation import StageFigures, stage_figures, verify_schedule

MAX_SHEET_ROWS = 1_048_576
_MOST_OWN_SHEETS, _MOST_REPEATED_ROWS = 100, 20_000

Rows = list[list[Any]]


def work_list(result: Result) -> Rows:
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
    present = {heading: column for heading, column in columns.items() if column}
    return [list(present), *map(list, zip(*present.values(), strict=True))]


def result_sheets(result: Result) -> dict[str, Iterable[list[Any]]]:
    """The whole list, a summary, and where they are not too many, a sheet for each machine."""
    instance, (header, *rows) = result.instance, work_list(result)
    facts = [
        [key, value]
        for key, value in summary_of(result).items()
        if isinstance(value, str | int | float)
    ]
    report = verify_schedule(instance, result.schedule, milp=False) if result.schedule else None
    stages = stage_figures(instance, report) if report and report.feasible else ()
    figures = [list(astuple(stage)) for stage in stages]
    sheets: dict[str, Iterable[list[Any]]] = {
        "Schedule": [header, *rows],
        "Summary": [["result", "value"], *facts],
        "Stages": [[field.name for field in fields(StageFigures)], *figures],
    }
    if (
        np.minimum(instance.machines, instance.num_jobs).sum() <= _MOST_OWN_SHEETS
        and len(rows) <= _MOST_REPEATED_ROWS
    ):
        own = header.index("position")
        for (stage, *name, machine), listed in groupby(rows, key=lambda row: row[:own]):
            title = f"Stage {stage}{''.join(f' ({text})' for text in name)}, machine {machine}"
            sheets[f"S{stage} M{machine}"] = [
                header[own:],
                *(row[own:] for row in listed),
                [],
                [title],
            ]
    return sheets
