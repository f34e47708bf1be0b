"""CSV in which no text turns into a formula when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable

from bhfsp.files.access import FilePath, write_text

_FORMULA = re.compile(r"['\s]*[=+\-@]")


def format_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_guarded, row) for row in rows)
    return text.getvalue()


def _guarded(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell != "-" and _FORMULA.match(cell)
    return f"'{cell}" if is_formula else cell


def unguarded(cell: str) -> str:
    """A text as it was before `format_csv` put an apostrophe in front of it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(path: FilePath, rows: Iterable[Iterable[object]]) -> None:
    """Beyond ASCII, the file gets the mark without which Excel does not take it for UTF-8."""
    text = format_csv(rows)
    write_text(path, text, "utf-8" if text.isascii() else "utf-8-sig")
