"""Finding the parts of a planner's table: its header, and what each row and column is."""

from collections import Counter
from typing import NamedTuple

from bhfsp.files.sheets import Row, keyword, looks_numeric
from bhfsp.instances import InputError, check_size, quoted

_JOB = {"job", "jobs"}
_NAME = _JOB | {"jobname", "jobid", "name", "product", "part", "item", "工件", "产品"}
_QUANTITY = {"quantity", "qty", "数量"}
_REMARK = {"remark", "remarks", "note", "notes", "comment", "comments", "备注"}
_MACHINES = {"machines", "machine", "机器", "机器数"}
_BUFFERS = {"buffers"}
_TOTAL = {"total", "totals", "sum", "合计"}
_TOP = 50  # rows among which the header is

NO_JOB_NAMES = {"machines"} | _BUFFERS | _TOTAL
NO_STAGE_NAMES = _QUANTITY | _REMARK | _TOTAL


class Outline(NamedTuple):
    header: Row
    jobs: list[Row]
    machines: Row | None
    buffers: Row | None
    stages: list[int]  # this and the rest are columns
    names: int | None
    quantity: int | None


def outline_of(rows: list[Row], stage_count: int | None) -> Outline:
    """`stage_count` is known if the user has given the machines."""
    header = _header(rows)
    body = [row for row in rows if row.number > header.number]
    width = max(len(row.cells) for row in [header, *body])
    used = [c for c in range(width) if any(row.cell(c) != "" for row in [header, *body])]
    quantity = next((c for c in used if keyword(header.cell(c)) in _QUANTITY), None)
    columns = [c for c in used if c != quantity and keyword(header.cell(c)) not in _REMARK]
    names = _name_column(header, body, columns, stage_count)
    others = [row for row in rows if row is not header]
    machines, buffers = (_labelled(others, names, words) for words in (_MACHINES, _BUFFERS))
    jobs = [row for row in body if row is not machines and row is not buffers]
    stages = [column for column in columns if column != names]

    check_size(len(jobs), len(stages))
    for column in stages:
        if header.cell(column) == "":
            cell = next(row for row in body if row.cell(column) != "").place(column)
            raise InputError(f"{cell} is filled, but {header.place(column)} names no stage")
    for row, label in (header, stages[-1]), (jobs[-1], names):
        if label is not None and keyword(row.cell(label)) in _TOTAL:
            raise InputError(f"{row.place(label)} looks like totals; remove or rename them")
    return Outline(header, jobs, machines, buffers, stages, names, quantity)


def _header(rows: list[Row]) -> Row:
    """The row that begins with `job`, or else the first that is as wide as the table.
    Narrower rows above it are titles."""
    filled = [(row, [cell for cell in row.cells if cell != ""]) for row in rows[:_TOP]]
    filled = [(row, cells) for row, cells in filled if keyword(cells[0]) not in _MACHINES]
    if not filled:
        raise InputError("it has no header and no jobs")
    widths = Counter(len(cells) for _, cells in filled)
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    for row, (first, *rest) in filled:
        is_a_count = len(rest) == 1 and usual > 2 and looks_numeric(rest[0])  # as in "Jobs: 12"
        if rest and keyword(first) in _JOB and not is_a_count:
            return row
    # The cell above the jobs' names may be empty.
    header = next(row for row, cells in filled if len(cells) + (row.cells[0] == "") >= usual)
    is_all_times = all(map(looks_numeric, header.cells[1:] or header.cells))
    if is_all_times and keyword(header.cells[0]) not in {"", *_NAME}:
        raise InputError(f"row {header.number}: expected a header: `job`, and the stages' names")
    return header


def _name_column(
    header: Row, body: list[Row], columns: list[int], stage_count: int | None
) -> int | None:
    """The column headed `job`; or else the first, unless that too holds a stage's times."""
    for column in columns:
        if keyword(header.cell(column)) in _JOB:
            return column
    if not columns or keyword(header.cell(columns[0])) in {"", *_NAME}:
        return next(iter(columns), None)
    is_numeric = all(looks_numeric(row.cell(columns[0])) for row in body)
    return None if is_numeric and stage_count in (None, len(columns)) else columns[0]


def _labelled(rows: list[Row], column: int | None, words: set[str]) -> Row | None:
    if column is None:
        return None
    found = [row for row in rows if keyword(row.cell(column)) in words]
    # Beside a row `machines`, one called "Machine" is a product.
    found = [row for row in found if keyword(row.cell(column)) == "machines"] or found
    if len(found) > 1:
        label = quoted(found[0].cell(column))
        raise InputError(f"rows {found[0].number} and {found[1].number} are both {label}")
    return found[0] if found else None
