"""Which sheet or file holds what: the instance, its setups, its downtime and its calendar."""

import os
import re
from itertools import islice
from typing import Any

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.instances.assembly import Beside
from bhfsp.files.instances.downtime import is_downtime_sheet
from bhfsp.files.instances.setups import is_setups_sheet
from bhfsp.files.instances.tables import looks_like_table
from bhfsp.files.sheets import (
    Grid,
    Workbook,
    decode_text,
    frame_grid,
    is_workbook,
    keyword,
    text_grid,
    text_of,
)
from bhfsp.instances import (
    CALENDAR_KEYWORDS,
    MAX_INSTANCE_BYTES,
    InputError,
    is_frame,
    looks_dated,
    quoted,
    read_dates,
)

CALENDAR = "Calendar"
_IS_ITS_SHEET = {"setups": is_setups_sheet, "downtime": is_downtime_sheet}
_LIKE_A_DATE = re.compile(r"[0-9]{5}|[0-9][^0-9]+[0-9]")
_MOST_CALENDAR_ROWS = 50_000


def sheets_of(
    book: Workbook, sheet: str | int | None, has_a_begin: bool
) -> tuple[Grid, dict[str, list[Beside]], dict[str, Any]]:
    """The instance's; by their titles, its setups and downtime; and its calendar's keywords."""
    titles = {kind: [t for t in book.titles if is_its(t)] for kind, is_its in _IS_ITS_SHEET.items()}
    calendars = [title for title in book.titles if keyword(title) == keyword(CALENDAR)]
    holidays = [title for title in book.titles if keyword(title) == "holidays"]
    last = [*calendars, *holidays, *(title for own in titles.values() for title in own)]
    title = book.choose(sheet, looks_like_table, "--sheet", last)
    beside = {
        kind: [_sheet(book, other) for other in own if other != title and book.has_numbers(other)]
        for kind, own in titles.items()
    }
    calendar = next((_calendar(book.grid(other)) for other in calendars if other != title), {})
    for other in holidays if title not in holidays and (has_a_begin or "begin" in calendar) else ():
        calendar["holidays"] = [*calendar.get("holidays", ()), *_holidays(book.grid(other))]
    return book.grid(title), {kind: own for kind, own in beside.items() if own}, calendar


def _sheet(book: Workbook, title: str, file: str = "") -> Beside:
    grid = book.grid(title)
    return Beside(grid, f"{file}{', ' * bool(file)}{grid.description}", title)


def _calendar(grid: Grid) -> dict[str, Any]:
    """Rows of a keyword and its values. A sheet without a row `unit` is somebody's own."""
    rows = list(islice(grid.rows, _MOST_CALENDAR_ROWS))
    if not any(keyword(row.cells[0]) == "unit" for row in rows):
        return {}
    found: dict[str, list[Any]] = {}
    for row in rows:
        if (key := keyword(row.cells[0])) in CALENDAR_KEYWORDS:
            found.setdefault(key, []).extend(cell for cell in row.cells[1:] if cell != "")
        elif row is not rows[0]:
            raise InputError(
                f"{grid.description}, {row.place(0)}: expected {', '.join(CALENDAR_KEYWORDS)}, "
                f"not {quoted(row.cells[0])}"
            )
    for key in (key for key in ("unit", "begin") if len(found.get(key, ())) > 1):
        raise InputError(f"{grid.description} has more than one {key}")
    return {
        key: own if key in ("shifts", "holidays") else own[0] for key, own in found.items() if own
    }


def tables_from(source: Any, kind: str, encoding: str | None) -> list[Beside]:
    """Those of setups or of downtime, in a file of their own or in a pandas table."""
    if is_frame(source):
        return [Beside(frame_grid(source), "a pandas table")]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a file or a pandas table of {kind}, not {quoted(source)}")
    with naming(source):
        content = read_bytes(source, MAX_INSTANCE_BYTES, kind)
        if not is_workbook(content):
            text, _, notes = decode_text(content, encoding)
            return [Beside(text_grid(text)._replace(notes=notes), str(source))]
        book = Workbook(content, MAX_INSTANCE_BYTES)
        titles = [t for t in book.titles if kind in _IS_ITS_SHEET and _IS_ITS_SHEET[kind](t)]
        titles = titles or [book.choose(None, looks_like_table, f"the title {kind.title()}")]
        return [_sheet(book, title, str(source)) for title in titles]


def holidays_from(source: Any, encoding: str | None) -> Any:
    """A file has a date in each row, or a first and a last one. Anything else is given back."""
    is_a_file = isinstance(source, str) and os.path.isfile(source)  # noqa: PTH113
    if not (is_a_file or isinstance(source, os.PathLike)):
        return source
    [table] = tables_from(source, "holidays", encoding)
    with naming(source):
        if not (holidays := _holidays(table.grid)):
            raise InputError("it has no dates")
    return holidays


def _holidays(grid: Grid) -> list[str]:
    holidays: list[str] = []
    for row in islice(grid.rows, _MOST_CALENDAR_ROWS):
        texts = [text_of(c) for c in row.cells if looks_dated(str(c).split("..")[0])]
        days = (
            [day.toordinal() for day in read_dates(texts, row.place).values()] if texts[1:] else []
        )
        is_a_title = not holidays and not any(_LIKE_A_DATE.search(text_of(c)) for c in row.cells)
        if len(texts) > 2 or not (texts or is_a_title) or (days and max(days) - min(days) > 31):
            raise InputError(
                f"row {row.number}: expected a holiday's date, or its first and last within a "
                "month; write a longer one as in 2026-07-01..2026-08-31"
            )
        holidays += ["..".join(texts)] * bool(texts)
    return holidays
