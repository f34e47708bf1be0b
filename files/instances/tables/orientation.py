"""Whether a table has its stages down the side, and turning it if so."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from bhfsp.files.instances.tables.choices import Choices
from bhfsp.files.instances.tables.header import Heading
from bhfsp.files.sheets import Row, keyword, looks_numeric, transposed, words, words_of
from bhfsp.instances import InputError, quoted

_STATIONS = words.STATION | words.MACHINE | words.STEP - {"task", "taskid"}
_TIMES = re.compile(r"[0-9] ?[x×]\b|\b[x×] ?[0-9]")  # beside a job, that is its quantity
_TEXTBOOK = re.compile(r"[pt]([0-9]+j|j[0-9]+)")  # p1j: the time of any job j at stage 1


def has_stages_down(header: Row, rows: list[Row], choices: Choices, notes: list[str]) -> bool:
    """Two signs decide. With one, the number of counts in `--machines` does, or else the user."""
    if choices.rows:
        return choices.rows == "stages"
    column = _label_column(header, rows)
    labels = [row.cell(column) for row in rows if row.number > header.number]
    firsts = (cell for row in rows[:50] + rows[-5:] for cell in row.cells[: column + 1])
    if not labels or any(map(words.says_machines, firsts)):
        return False
    corner, *headings = (cell for cell in header.cells[column:] or [""])
    headings = [cell for cell in headings if cell != ""]
    signs = _station_signs(labels[:500]) - _station_signs(headings)
    signs += 2 * any(words.says_machines(c) and keyword(c) not in words.MACHINE for c in headings)
    signs += keyword(corner) in _STATIONS
    says_jobs = keyword(corner) in words.NAME and not all(map(looks_numeric, headings))
    if signs < 1 or signs - says_jobs > 1:
        return signs > 0
    fits_rows, fits_columns = (choices.stage_count == len(side) for side in (labels, headings))
    doubt = f"its stages may be down the side, from {quoted(labels[0])} on"
    if fits_rows and not fits_columns and not (says_jobs and signs == 1):
        return True
    says_stations = keyword(corner) in words.STATION | words.MACHINE
    if (says_jobs and signs == 1) or (fits_columns and not (fits_rows and says_stations)):
        notes.append(f"warning: {doubt}; if so, add --rows stages")
        return False
    raise InputError(f"{doubt}; say what a row stands for with --rows stages or --rows jobs")


def _station_signs(labels: Sequence[Any]) -> int:
    """Above 0 if they look like stages, and below if they look like jobs."""

    def most(test: Callable[[Any], object]) -> bool:
        return 2 * sum(bool(test(label)) for label in labels) > len(labels)

    def numbered(stems: frozenset[str] | set[str]) -> bool:
        return most(lambda label: re.sub("[0-9]+$", "", keyword(label)) in stems)

    if most(lambda label: _TEXTBOOK.fullmatch("".join(words_of(label)))):
        return 3  # enough to outweigh a corner that says `job`
    if numbered(_STATIONS) or most(
        lambda label: Heading.of(label).is_sure and not _TIMES.search(str(label))
    ):
        return 2
    processes = [words.PROCESS & {*words_of(label)} for label in labels]
    if numbered({"m", "s"}) or 2 * len(set(processes) - {frozenset()}) > len(labels):
        return 1
    return -1 if numbered(words.NAME | {"j", "task"}) else 0


def _label_column(header: Row, rows: list[Row]) -> int:
    """The first that is filled, or the one after it if that holds the stages' numbers."""
    body = [row for row in rows if row.number > header.number][:50]
    first = min((next(c for c, v in enumerate(r.cells) if v != "") for r in body), default=0)
    is_numbered = all(looks_numeric(row.cell(first)) for row in body)
    is_named = not any(looks_numeric(row.cell(first + 1)) for row in body)
    return first + (is_numbered and is_named and keyword(header.cell(first + 1)) in _STATIONS)


def turned(header: Row, rows: list[Row], notes: list[str]) -> tuple[Row, list[Row]]:
    """With a row for each job."""
    column, body = _label_column(header, rows), [r for r in rows if r.number > header.number]
    if not header.cells:
        return header, transposed(body)
    if body and header.cell(column - 1) != "" and column:
        notes.append(f"{quoted(header.cell(column - 1))} is left out; the rows' order counts")
    first, *others = (row for row in transposed([header, *body]) if row.number > column)
    kept, has_counts = [], any(words.says_machines(row.cells[0]) for row in others)
    for row in others:
        if (key := keyword(row.cells[0])) in words.QUANTITY and not has_counts:
            notes.append(f"{quoted(row.cells[0])} is taken for the machines")
            kept.append(row._replace(cells=["machines", *row.cells[1:]]))
        elif key and key in (words.STEP | words.NOT_WORK | words.QUANTITY) - words.NAME:
            notes.append(f"{quoted(row.cells[0])} is left out, as it is no job by its heading")
        else:
            kept.append(row)
    return first._replace(cells=["job", *first.cells[1:]]), kept
