"""Instances as tables: a row for each job, and a column for each stage."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from bhfsp.files.instances.outline import NO_JOB_NAMES, NO_STAGE_NAMES, Outline, outline_of
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.sheets import Grid, Notation, Row, keyword, looks_numeric, read_numbers, text_of
from bhfsp.instances import (
    MAX_JOBS,
    MAX_MACHINES,
    Array,
    InputError,
    Instance,
    plain_list,
    quoted,
    to_ticks,
    whole_number,
)

MAX_ROWS = MAX_JOBS + 100  # with room for titles


def table_rows(instance: Instance) -> list[list[Any]]:
    jobs = instance.job_names or [str(job + 1) for job in range(instance.num_jobs)]
    stages = instance.stage_names or [f"Stage {s + 1}" for s in range(instance.num_stages)]
    for names, taken in (jobs, NO_JOB_NAMES), (stages, NO_STAGE_NAMES):
        for name in names:
            if keyword(name) in taken or not name.strip():
                raise InputError(f"a table cannot hold the name {quoted(name)}; change it")
    return [
        ["job", *stages],
        ["machines", *instance.machines],
        *[["buffers", *instance.buffers]] * any(instance.buffers),
        *([job, *plain_list(row)] for job, row in zip(jobs, instance.times, strict=True)),
    ]


def looks_like_table(rows: list[Row]) -> bool:
    """Whether a sheet may be the instance."""
    return any(len(row.cells) > 1 and looks_numeric(row.cells[-1]) for row in rows)


def parse_table(grid: Grid, notation: Notation, machines: Sequence[int] | None) -> Parsed:
    rows = list(islice(grid.rows, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_JOBS:,} jobs")
    rows = [row for row in rows if len(row.cells) > 1 or not str(row.cells[0]).startswith("# ")]
    outline = outline_of(
        rows, len(machines) if isinstance(machines, Sequence | np.ndarray) else None
    )
    cells, jobs, stages = (
        _Cells(outline, notation, grid.point_is_usual),
        outline.jobs,
        outline.stages,
    )

    copies = [1] * len(jobs)
    if outline.quantity is not None:
        copies = cells.counts(jobs, [outline.quantity], 0, MAX_JOBS)
        whole_number(sum(copies), "the number of jobs, with their quantities,", 1, MAX_JOBS)
    times, unit = cells.numbers(jobs, stages)
    to_ticks(times, lambda job, stage: cells.place(jobs[job], stages[stage]))
    return Parsed(
        np.repeat(times, copies, axis=0),
        outline.machines and cells.counts([outline.machines], stages, 1, MAX_MACHINES),
        f"a table, {grid.description}" + (f", with durations in {unit}" if unit else ""),
        outline.buffers and cells.counts([outline.buffers], stages[:-1], 0, MAX_MACHINES),
        None if outline.names is None else _job_names(jobs, outline.names, copies),
        [text_of(outline.header.cell(column)) for column in stages],
    )


def _job_names(jobs: list[Row], column: int, copies: list[int]) -> list[str]:
    names = []
    for row, count in zip(jobs, copies, strict=True):
        if row.cell(column) == "":
            raise InputError(f"{row.place(column)} is empty; give the job a name")
        names += [text_of(row.cell(column))] * count
    return names


class _Cells:
    """Reads blocks of a table's cells, and names any that is wrong."""

    def __init__(self, outline: Outline, notation: Notation, point_is_usual: bool) -> None:
        self.outline, self.notation, self.point_is_usual = outline, notation, point_is_usual

    def place(self, row: Row, column: int) -> str:
        names, heading = self.outline.names, text_of(self.outline.header.cell(column))
        owner = "" if names is None else f"{quoted(text_of(row.cell(names)))} at "
        return f"{row.place(column)}, {owner}{quoted(heading)}"

    def numbers(self, rows: list[Row], columns: list[int]) -> tuple[Array, str | None]:
        def place(index: int) -> str:
            return self.place(rows[index // len(columns)], columns[index % len(columns)])

        cells = [row.cell(column) for row in rows for column in columns]
        values, unit = read_numbers(cells, place, self.notation, self.point_is_usual)
        if (empty := np.isnan(values)).any():
            raise InputError(f"{place(int(empty.argmax()))} is empty; write 0 if that is meant")
        return values.reshape(len(rows), len(columns)), unit

    def counts(self, rows: list[Row], columns: list[int], least: int, most: int) -> list[int]:
        values = self.numbers(rows, columns)[0].tolist()
        return [
            whole_number(value, self.place(row, column), least, most)
            for row, row_values in zip(rows, values, strict=True)
            for column, value in zip(columns, row_values, strict=True)
        ]
