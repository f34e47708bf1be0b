"""Instances as tables: a row for each job, and a column for each stage."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from bhfsp.instances._cells import Notation, looks_numeric, read_numbers
from bhfsp.instances._errors import InputError, quoted, whole_number
from bhfsp.instances._grid import Grid, Row, keyword, text_of
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_JOBS, MAX_MACHINES, check_size
from bhfsp.instances._ticks import Array, plain_list, to_ticks

MAX_ROWS = MAX_JOBS + 100  # with room for titles
JOB_WORDS = {"job", "jobs", "jobname", "jobid", "name", "product", "part", "item", "工件", "产品"}
_QUANTITY_WORDS = {"quantity", "qty", "数量"}
MACHINE_WORDS = {"machines", "machine", "机器", "机器数"}
_REMARK_WORDS = {"remark", "remarks", "note", "notes", "comment", "comments", "备注"}
_TOTAL_WORDS = {"total", "totals", "sum", "合计"}


class Parsed(NamedTuple):
    """An instance as a file has it."""

    times: Array
    machines: Sequence[int] | Array | None
    layout: str
    buffers: Sequence[int] | None = None
    job_names: Sequence[str] | None = None
    stage_names: Sequence[str] | None = None


def table_rows(instance: Instance) -> list[list[Any]]:
    jobs = instance.job_names or [str(job + 1) for job in range(instance.num_jobs)]
    stages = instance.stage_names or [f"Stage {s + 1}" for s in range(instance.num_stages)]
    for names, taken in (
        (jobs, {*MACHINE_WORDS, *_TOTAL_WORDS, "buffers"}),
        (stages, _QUANTITY_WORDS | _REMARK_WORDS | _TOTAL_WORDS),
    ):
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
    rows = [row for row in islice(grid.rows, MAX_ROWS + 1) if not _is_comment(row)]
    if len(rows) > MAX_ROWS or next(grid.rows, None):
        raise InputError(f"it has more rows than the limit of {MAX_JOBS:,} jobs")
    return _Table(grid, rows, notation, machines).parsed()


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and str(row.cells[0]).startswith("# ")


def _header(rows: list[Row]) -> Row:
    """The row that begins with `job`, or else the first that is about as wide as the table.
    Narrower rows above it are titles."""
    if not rows:
        raise InputError("it is empty")
    filled = {row.number: [cell for cell in row.cells if cell != ""] for row in rows[:50]}
    top = [row for row in rows[:50] if keyword(filled[row.number][0]) not in MACHINE_WORDS] or rows
    widths = Counter(len(filled[row.number]) for row in top[:50])
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    for row in top[:50]:
        first, *rest = filled[row.number]
        is_a_count = len(rest) == 1 < usual - 1 and looks_numeric(rest[0])  # as in "Jobs: 12"
        if rest and keyword(first) in ("job", "jobs") and not is_a_count:
            return row
    # The cell above the jobs' names may be empty.
    header = next(r for r in top if len(filled[r.number]) + (r.cells[0] == "") >= usual)
    if all(map(looks_numeric, header.cells[1:] or header.cells)) and keyword(
        header.cells[0]
    ) not in {"", *JOB_WORDS}:
        raise InputError(f"row {header.number}: expected a header: `job`, and the stages' names")
    return header


class _Table:
    def __init__(
        self, grid: Grid, rows: list[Row], notation: Notation, machines: Sequence[int] | None
    ) -> None:
        self.grid, self.notation, self.header = grid, notation, _header(rows)
        header = self.header
        body = [row for row in rows if row.number > header.number]
        left = min(
            next(c for c, cell in enumerate(row.cells) if cell != "") for row in [header, *body]
        )
        columns = range(left, max(len(row.cells) for row in [header, *body]))
        words = {column: keyword(header.cell(column)) for column in columns}
        self.quantity = next((c for c in columns if words[c] in _QUANTITY_WORDS), None)
        others = [
            column
            for column in columns
            if column != self.quantity
            and words[column] not in _REMARK_WORDS
            and any(row.cell(column) != "" for row in [header, *body])
        ]
        self.names = self._name_column(others, words, body, machines)
        self.stages = [column for column in others if column != self.names]
        self.counts, self.buffers = (self._labelled(rows, w) for w in (MACHINE_WORDS, {"buffers"}))
        self.jobs = [row for row in body if row is not self.counts and row is not self.buffers]
        check_size(len(self.jobs), len(self.stages))
        for column in self.stages:
            if header.cell(column) == "":
                row = next(row for row in body if row.cell(column) != "")
                raise InputError(
                    f"{row.place(column)} is filled, but {header.place(column)} names no stage"
                )

    def _name_column(
        self,
        columns: list[int],
        words: dict[int, str],
        body: list[Row],
        machines: Sequence[int] | None,
    ) -> int | None:
        """The column headed `job` or the like; or else the first, unless that too is a stage."""
        for column in columns:
            if words[column] in ("job", "jobs") or (
                column == columns[0] and words[column] in JOB_WORDS
            ):
                return column
        if not columns:
            return None
        all_numbers = words[columns[0]] and all(looks_numeric(row.cell(columns[0])) for row in body)
        return (
            None
            if all_numbers and (machines is None or len(machines) == len(columns))
            else columns[0]
        )

    def _labelled(self, rows: list[Row], words: set[str]) -> Row | None:
        column = self.names
        found = [
            row
            for row in rows
            if column is not None and keyword(row.cell(column)) in words and row is not self.header
        ]
        if len(found) > 1:
            label = quoted(found[0].cell(column or 0))
            raise InputError(f"rows {found[0].number} and {found[1].number} are both {label}")
        return found[0] if found else None

    def _values(self, rows: list[Row], columns: list[int]) -> tuple[Array, str | None]:
        def place(index: int) -> str:
            return self._place(rows[index // len(columns)], columns[index % len(columns)])

        cells = [row.cell(column) for row in rows for column in columns]
        values, unit = read_numbers(cells, place, self.notation, self.grid.point_is_usual)
        if (empty := np.isnan(values)).any():
            raise InputError(f"{place(int(empty.argmax()))} is empty; write 0 if that is meant")
        return values.reshape(len(rows), len(columns)), unit

    def _place(self, row: Row, column: int) -> str:
        owner = "" if self.names is None else f"{quoted(text_of(row.cell(self.names)))} at "
        return f"{row.place(column)}, {owner}{quoted(text_of(self.header.cell(column)))}"

    def _whole(self, rows: list[Row], columns: list[int], least: int, most: int) -> list[int]:
        values = self._values(rows, columns)[0].tolist()
        return [
            whole_number(value, self._place(row, column), least, most)
            for row, row_values in zip(rows, values, strict=True)
            for column, value in zip(columns, row_values, strict=True)
        ]

    def _refuse_totals(self) -> None:
        if (
            self.names is not None
            and len(self.jobs) > 1
            and keyword(self.jobs[-1].cell(self.names)) in _TOTAL_WORDS
        ):
            raise InputError(
                f"row {self.jobs[-1].number} looks like totals; remove it, or rename the job"
            )
        if len(self.stages) > 1 and keyword(self.header.cell(self.stages[-1])) in _TOTAL_WORDS:
            raise InputError(
                f"{self.header.place(self.stages[-1])} looks like totals; remove or rename it"
            )

    def parsed(self) -> Parsed:
        self._refuse_totals()
        jobs, stages = self.jobs, self.stages
        copies = (
            [1] * len(jobs)
            if self.quantity is None
            else self._whole(jobs, [self.quantity], 0, MAX_JOBS)
        )
        whole_number(sum(copies), "the number of jobs, with their quantities,", 1, MAX_JOBS)
        times, unit = self._values(jobs, stages)
        to_ticks(times, lambda job, stage: self._place(jobs[job], stages[stage]))
        names = None
        if self.names is not None:
            for row in jobs:
                if row.cell(self.names) == "":
                    raise InputError(f"{row.place(self.names)} is empty; give the job a name")
            names = [
                text_of(row.cell(self.names))
                for row, n in zip(jobs, copies, strict=True)
                for _ in range(n)
            ]
        return Parsed(
            np.repeat(times, copies, axis=0),
            self.counts and self._whole([self.counts], stages, 1, MAX_MACHINES),
            f"a table, {self.grid.description}" + (f", with durations in {unit}" if unit else ""),
            self.buffers and self._whole([self.buffers], stages[:-1], 0, MAX_MACHINES),
            names,
            [text_of(self.header.cell(column)) for column in stages],
        )
