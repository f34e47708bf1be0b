"""Finding the parts of a planner's table: its header, and what each row and column is."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from bhfsp.files.sheets import Row, keyword, looks_numeric, text_of
from bhfsp.instances import InputError, check_size, quoted

_JOB = {"job", "jobs"}
_NAME = _JOB | {"jobname", "jobid", "name", "product", "part", "item", "工件", "产品"}
_QUANTITY = {"quantity", "qty", "数量"}
_REMARK = {"remark", "remarks", "note", "notes", "comment", "comments", "备注"}
_MACHINES = {"machines", "machine", "机器", "机器数"}
_BUFFERS = {"buffers"}
_TOTAL = {"total", "totals", "sum", "合计"}
_FACTS = {  # by the keyword of `Instance`
    "families": {"family", "families", "productfamily", "setupfamily"},
    "release": {"release", "releasedate", "releasetime"},
    "due": {"due", "duedate", "duetime"},
    "weights": {"weight", "weights"},
}
_MACHINE_NUMBER = re.compile(r"(?i)[\s:/._#-]*[(\[]?\b(?:m|machine)?\s*[0-9]+[)\]]?$|[0-9]+$")
_STAGE_WORDS = {"", "stage", "s", "station", "step", "op", "operation"}
_TOP = 50  # rows among which the header is

NO_JOB_NAMES = {"machines"} | _BUFFERS | _TOTAL
NO_STAGE_NAMES = _QUANTITY | _REMARK | _TOTAL


class Outline(NamedTuple):
    header: Row
    jobs: list[Row]
    machines: Row | None
    buffers: Row | None
    stages: list[list[int]]  # this and the rest are columns: one, or one for each machine
    facts: dict[str, int]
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
    columns = [column for column in columns if column != names]
    has_counts = machines is None and stage_count == len(columns)
    facts = {} if has_counts else _facts(header, machines, columns)
    columns = [column for column in columns if column not in facts.values()]
    stages = (
        [[c] for c in columns] if has_counts else _stages(header, machines, columns, stage_count)
    )

    check_size(len(jobs), len(stages))
    for column, *_ in stages:
        if header.cell(column) == "":
            cell = next(row for row in body if row.cell(column) != "").place(column)
            raise InputError(f"{cell} is filled, but {header.place(column)} names no stage")
    for row, label in (header, columns[-1]), (jobs[-1], names):
        if label is not None and keyword(row.cell(label)) in _TOTAL:
            raise InputError(f"{row.place(label)} looks like totals; remove or rename them")
    return Outline(header, jobs, machines, buffers, stages, facts, names, quantity)


def stage_name(header: Row, columns: list[int]) -> str:
    """Of columns for each machine, what their headings share."""
    headings = [text_of(header.cell(column)) for column in columns]
    if len(given := list(dict.fromkeys(filter(None, headings)))) == 1:
        return given[0]
    for stems in (
        {heading.removesuffix(f" M{number}") for number, heading in enumerate(headings, 1)},
        {_MACHINE_NUMBER.sub("", heading) for heading in given},
    ):
        if len(stems) == 1 and all(stems):
            return stems.pop()
    return " / ".join(given)


def _facts(header: Row, machines: Row | None, columns: list[int]) -> dict[str, int]:
    """A column that has a machine count is a stage, whatever its name."""
    facts: dict[str, int] = {}
    for column in columns:
        for key, words in _FACTS.items():
            if keyword(header.cell(column)) in words and not (
                machines and machines.cell(column) != ""
            ):
                if key in facts:
                    raise InputError(
                        f"{header.place(facts[key])} and {header.place(column)} both head the {key}"
                    )
                facts[key] = column
    return facts


def _stages(
    header: Row, machines: Row | None, columns: list[int], stage_count: int | None
) -> list[list[int]]:
    """A count of m may be followed by m − 1 columns without one, for the stage's other machines.
    Without a row of counts, the headings of a stage's machines differ only by their numbers."""
    if machines is None:
        runs = groupby(
            columns, key=lambda column: _MACHINE_NUMBER.sub("", text_of(header.cell(column)))
        )
        stages = [list(run) for _, run in runs]
        return stages if len(stages) == stage_count else [[column] for column in columns]
    stages, rest = [], list(columns)
    while rest:
        count = text_of(machines.cell(rest[0]))
        own = rest[: int(count) if re.fullmatch("[1-9][0-9]{0,3}", count) else 1]
        is_whole = str(len(own)) == count and all(machines.cell(c) == "" for c in own[1:])
        stages.append(own if is_whole and _share_a_stem(header, own) else own[:1])
        rest = rest[len(stages[-1]) :]
    return stages


def _share_a_stem(header: Row, columns: list[int]) -> bool:
    """Or else a stage whose count was forgotten would pass for a machine of the one before."""
    first, *others = (text_of(header.cell(column)).casefold() for column in columns)
    stem = _MACHINE_NUMBER.sub("", first)
    is_numbered = all(_MACHINE_NUMBER.sub("", other) == stem for other in others if other)
    words = {heading.split()[0] for heading in (first, *others) if heading}
    is_ours = all(text.endswith(f" m{number}") for number, text in enumerate((first, *others), 1))
    are_stages = keyword(stem) in _STAGE_WORDS
    return is_ours or not any(others) or ((is_numbered or len(words) == 1) and not are_stages)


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
