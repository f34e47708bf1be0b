"""Finding the parts of a planner's table, and bringing it into one shape: a row for each job."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from bhfsp.files.instances.tables.choices import Choices, no_such, without
from bhfsp.files.instances.tables.columns import Columns, name_column
from bhfsp.files.instances.tables.evidence import rough_table
from bhfsp.files.instances.tables.header import (
    TOP,
    Heading,
    split_header,
    without_footnotes,
    without_units_row,
)
from bhfsp.files.instances.tables.orientation import has_stages_down, turned
from bhfsp.files.instances.tables.routing import MAX_OPERATIONS, widened
from bhfsp.files.instances.tables.routing_columns import routing_of
from bhfsp.files.instances.tables.rows import may_be_a_summary, only_jobs, sort_rows
from bhfsp.files.sheets import MAX_COLUMNS, MAX_LENGTH, Grid, Row, looks_numeric
from bhfsp.instances import MAX_JOBS, MAX_STAGES, InputError, check_size


class Outline(NamedTuple):
    shape: str
    header: Row
    jobs: list[Row]
    machines: Row | None
    buffers: Row | None
    names: int | None
    columns: Columns
    units: dict[int, str]  # by column


def outline_of(grid: Grid, choices: Choices, notes: list[str]) -> Outline:
    shape, header, rows, units = _with_a_row_for_each_job(grid, choices, notes)
    header, rows = without_units_row(header, rows, units)
    body = [row for row in rows if row.number > header.number]
    width = max(len(row.cells) for row in [header, *body])
    used = [c for c in range(width) if any(row.cell(c) != "" for row in [header, *body])]
    if len(used) > MAX_COLUMNS:
        raise InputError(
            f"it has over {MAX_COLUMNS} columns; the limit is {MAX_STAGES} stages. If they are "
            "jobs, add --rows stages"
        )
    if not header.cells:
        header = Row(0, [f"Stage {used.index(c) + 1}" if c in used else "" for c in range(width)])
        names = used[0] if not any(looks_numeric(row.cell(used[0])) for row in body) else None
    else:
        names = name_column(header, body, used, choices)
    body, machines, buffers = sort_rows(header, rows, names, choices.machines, notes)
    sure = [row for row in body if not may_be_a_summary(row, names)] or body
    columns = Columns(header, sure, machines, [c for c in used if c != names], choices, notes)
    work = [column for own in columns.stages for column in own]
    table = rough_table(
        body, [*work, columns.roles.get("quantity", width)], choices.notation.decimal
    )
    jobs = only_jobs(body, names, work, table[:, :-1], np.nan_to_num(table[:, -1], nan=1), notes)
    check_size(len(jobs), len(columns.stages))
    units |= {column: heading.unit for column, heading in columns.headings.items() if heading.unit}
    return Outline(shape, header, jobs, machines, buffers, names, columns, units)


def _with_a_row_for_each_job(
    grid: Grid, choices: Choices, notes: list[str]
) -> tuple[str, Row, list[Row], dict[int, str]]:
    """What shape it had, its header, its other rows, and the units that stand above columns."""
    source = (r for r in grid.rows if len(r.cells) > 1 or not str(r.cells[0]).startswith("# "))
    header, rows, units = split_header(list(islice(source, TOP)), choices.rows is not None)
    is_long = not choices.rows and routing_of(*without(header, rows, choices.ignore, [])[:2])
    most = MAX_OPERATIONS if is_long else MAX_LENGTH
    rows += islice(source, most + 1)
    if len(rows) > most:
        limit = f"{MAX_OPERATIONS:,} operations" if is_long else f"{MAX_JOBS:,} jobs"
        raise InputError(f"it has more rows than the limit of {limit}")
    header, rows, lacking = without(
        header, without_footnotes(header, rows, notes), choices.ignore, notes
    )
    shape = "a table"
    if is_long and (routing := routing_of(header, rows[:TOP])):
        header, rows = without_units_row(
            header, [r for r in rows if r.cells != header.cells], units
        )
        unit = Heading.of(header.cell(routing.time), loosely=True).unit or units.get(routing.time)
        header, rows = widened(header, rows, routing, bool(choices.stage_columns), notes)
        shape = "a table with a row for each operation"
        units = dict.fromkeys(range(len(header.cells)), unit) if unit else {}
    elif has_stages_down(header, rows, choices, notes):
        header, rows = without_units_row(header, rows, units)
        if len(own := set(units.values())) > 1:
            raise InputError("with the stages down the side, all jobs must have one unit")
        header, rows = turned(header, rows, notes)
        shape = "a table with a row for each stage"
        units = dict.fromkeys(range(len(header.cells)), own.pop()) if own else {}
    header, rows, lacking = without(header, rows, lacking, notes)
    for name in lacking:
        raise no_such(name, header, "--ignore")
    return shape, header, rows, units
