"""Whether a table has its stages down the side, and turning it if so."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from bhfsp.files.instances.tables.choices import Choices
from bhfsp.files.instances.tables.header import Heading
from bhfsp.files.sheets import Row, keyword, looks_numeric, transposed, words, words_of
from bhfsp.instances import InputError, quoted

_STATIONS = words.STATION | words.MACHINE | words.STEP


def has_stages_down(header: Row, rows: list[Row], choices: Choices, notes: list[str]) -> bool:
    """Two signs decide. With one, the number of counts in `--machines` does, or else the user."""
    if choices.rows:
        return choices.rows == "stages"
    column = _label_column(header, rows)
    labels = [row.cell(column) for row in rows if row.number > header.number]
    if any(
        words.says_machines(cell)
        for row in rows[:50] + rows[-5:]
        for cell in row.cells[: column + 1]
    ):
        return False
    corner, *headings = (cell for cell in header.cells[column:] or [""])
    headings = [cell for cell in headings if cell != ""]
    signs = _station_signs(labels[:500]) - _station_signs(headings)
    signs += 2 * any(words.says_machines(c) and keyword(c) not in words.MACHINE for c in headings)
    signs += keyword(corner) in _STATIONS
    signs -= keyword(corner) in words.NAME and not all(map(looks_numeric, headings))
    if signs != 1:
        return signs > 1
    fits_rows, fits_columns = (choices.stage_count == len(side) for side in (labels, headings))
    doubt = f"its stages may be down the side, from {quoted(labels[0])} on" if labels else ""
    if fits_rows == fits_columns and labels:
        raise InputError(f"{doubt}; say what a row stands for with --rows stages or --rows jobs")
    notes += [f"warning: {doubt}; if so, add --rows stages"] * (not fits_rows and bool(labels))
    return fits_rows


def _station_signs(labels: Sequence[Any]) -> int:
    """Above 0 if they look like stages, and below if they look like jobs."""

    def most(test: Callable[[Any], object]) -> bool:
        return 2 * sum(bool(test(label)) for label in labels) > len(labels)

    def numbered(stems: frozenset[str] | set[str]) -> bool:
        return most(lambda label: re.sub("[0-9]+$", " ", keyword(label)).removesuffix(" ") in stems)

    if numbered(_STATIONS) or most(lambda label: Heading.of(label).is_sure):
        return 2
    if numbered({"m", "s"}) or most(lambda label: words.PROCESS & {*words_of(label)}):
        return 1
    return -1 if numbered(words.NAME | {"j"}) else 0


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
    return first._replace(cells=["job", *first.cells[1:]]), others
