"""Instances from tables: a row for each job, and a column for each stage or unequal machine."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from bhfsp.files.instances.outline import Outline, outline_of, stage_name
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.sheets import (
    Grid,
    Notation,
    Row,
    is_dash,
    keyword,
    looks_numeric,
    read_numbers,
    text_of,
)
from bhfsp.instances import (
    MAX_JOBS,
    MAX_MACHINES,
    UNLIMITED_BUFFER,
    Array,
    InputError,
    Places,
    quoted,
    to_ticks,
    whole_number,
)

MAX_ROWS = MAX_JOBS + 100  # with room for titles


def looks_like_table(rows: list[Row]) -> bool:
    """Whether a sheet may be the instance."""
    return any(len(row.cells) > 1 and looks_numeric(row.cells[-1]) for row in rows) or any(
        len(row.cells) > 1 and keyword(row.cells[0]) == "machines" for row in rows
    )


def parse_table(grid: Grid, notation: Notation, machines: Sequence[int] | None) -> Parsed:
    rows = list(islice(grid.rows, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_JOBS:,} jobs")
    rows = [row for row in rows if len(row.cells) > 1 or not str(row.cells[0]).startswith("# ")]
    outline = outline_of(
        rows, len(machines) if isinstance(machines, Sequence | np.ndarray) else None
    )
    cells, jobs = _Cells(outline, notation, grid.point_is_usual), outline.jobs
    firsts, copies = [columns[0] for columns in outline.stages], [1] * len(jobs)
    if outline.quantity is not None:
        copies = cells.counts(jobs, [outline.quantity], 0, MAX_JOBS)
        whole_number(sum(copies), "the number of jobs, with their quantities,", 1, MAX_JOBS)
    times, dates, unit = cells.times_and_dates()
    row_of = np.repeat(np.arange(len(jobs)), copies).tolist()

    def by_job(values: Sequence[Any]) -> list[Any]:
        return [values[row] for row in row_of]

    layout = f"a table, {grid.description}" + (f", with durations in {unit}" if unit else "")
    return Parsed(
        times[row_of] if isinstance(times, np.ndarray) else by_job(times),
        outline.machines and cells.counts([outline.machines], firsts, 1, MAX_MACHINES),
        layout,
        outline.buffers
        and [cells.places(outline.buffers, columns) for columns in outline.stages[:-1]],
        None if outline.names is None else by_job(cells.names(outline.names, "name")),
        [stage_name(outline.header, columns) for columns in outline.stages],
        {key: by_job(values) for key, values in (dates | cells.families_and_weights()).items()},
        [row + 1 for row in row_of],
        unit,
        needs_machines=True,
    )


class _Cells:
    """Reads blocks of a table's cells, and names any that is wrong."""

    def __init__(self, outline: Outline, notation: Notation, point_is_usual: bool) -> None:
        self.outline, self.notation, self.point_is_usual = outline, notation, point_is_usual

    def place(self, row: Row, column: int) -> str:
        names, heading = self.outline.names, text_of(self.outline.header.cell(column))
        owner = "" if names is None else f"{quoted(text_of(row.cell(names)))} at "
        return f"{row.place(column)}, {owner}{quoted(heading)}"

    def times_and_dates(self) -> tuple[Any, dict[str, list[Any]], str | None]:
        """They are read together, so that they have one unit."""
        jobs, facts = self.outline.jobs, self.outline.facts
        work = [column for columns in self.outline.stages for column in columns]
        dates: list[str] = [key for key in ("release", "due") if key in facts]
        columns = work + [facts[key] for key in dates]
        values, unit = self._numbers(jobs, columns, needed=len(work), dashes=True)
        sizes = np.nan_to_num(values)
        sizes[:, -1] = np.abs(sizes[:, -1]) if "due" in dates else sizes[:, -1]
        to_ticks(sizes, lambda job, at: self.place(jobs[job], columns[at]))
        found = {
            key: _with(values[:, at], 0 if key == "release" else None)
            for at, key in enumerate(dates, len(work))
        }
        times = values[:, : len(work)]
        if len(work) == len(self.outline.stages) and not np.isnan(times).any():
            return times, found, unit
        for job in np.flatnonzero(np.isnan(times).all(axis=1)):
            raise InputError(
                f"row {jobs[job].number} skips every stage; give it a time, or remove it"
            )
        cuts = np.cumsum([len(columns) for columns in self.outline.stages])[:-1]
        stages = ([_cell(own) for own in block.tolist()] for block in np.split(times, cuts, axis=1))
        return [list(row) for row in zip(*stages, strict=True)], found, unit

    def families_and_weights(self) -> dict[str, list[Any]]:
        jobs, facts, found = self.outline.jobs, self.outline.facts, dict[str, list[Any]]()
        if "families" in facts:
            found["families"] = self.names(facts["families"], "family")
        if "weights" in facts:
            weights = self._numbers(jobs, [facts["weights"]], needed=0)[0]
            to_ticks(
                np.nan_to_num(weights),
                lambda job, _: self.place(jobs[job], facts["weights"]),
                "weight",
            )
            found["weights"] = _with(weights[:, 0], 1)
        return found

    def names(self, column: int, what: str) -> list[str]:
        for row in self.outline.jobs:
            if row.cell(column) == "":
                raise InputError(f"{row.place(column)} is empty; give the job a {what}")
        return [text_of(row.cell(column)) for row in self.outline.jobs]

    def counts(self, rows: list[Row], columns: list[int], least: int, most: int) -> list[int]:
        values = self._numbers(rows, columns, len(columns))[0].tolist()
        return [
            whole_number(value, self.place(row, column), least, most)
            for row, row_values in zip(rows, values, strict=True)
            for column, value in zip(columns, row_values, strict=True)
        ]

    def places(self, buffers: Row, columns: list[int]) -> Places:
        """Behind a stage. They may stand under any one of its columns."""
        first, *others = [column for column in columns if buffers.cell(column) != ""] or columns[:1]
        for column in others:
            if buffers.cell(column) != buffers.cell(first):
                raise InputError(
                    f"{self.place(buffers, column)}: a stage has only one buffer behind it"
                )
        if keyword(buffers.cell(first)) == UNLIMITED_BUFFER:
            return UNLIMITED_BUFFER
        return self.counts([buffers], [first], 0, MAX_MACHINES)[0]

    def _numbers(
        self, rows: list[Row], columns: list[int], needed: int, dashes: bool = False
    ) -> tuple[Array, str | None]:
        """NaN for a dash, and for an empty cell behind the `needed` columns."""

        def place(index: int) -> str:
            return self.place(rows[index // len(columns)], columns[index % len(columns)])

        cells = given = [row.cell(column) for row in rows for column in columns]
        if dashes and (
            found := {
                cell for cell in cells if type(cell) is str and len(cell) < 3 and is_dash(cell)
            }
        ):
            cells = ["" if type(cell) is str and cell in found else cell for cell in cells]
        values, unit = read_numbers(cells, place, self.notation, self.point_is_usual)
        for index in np.flatnonzero(np.isnan(values)).tolist():
            if given[index] == "" and index % len(columns) < needed:
                advice = "0 if that is meant" + ", or - if the job skips the stage" * dashes
                if rows[0] is self.outline.machines:
                    advice = "its count, or head a stage's machines as in Cut 1, Cut 2"
                raise InputError(f"{place(index)} is empty; write {advice}")
        return values.reshape(len(rows), len(columns)), unit


def _with(values: Array, default: int | None) -> list[Any]:
    return [default if value != value else value for value in values.tolist()]


def _cell(times: list[float]) -> Any:
    """As `Instance` takes it."""
    own = [None if time != time else time for time in times]
    return own if len(set(own)) > 1 else own[0]
