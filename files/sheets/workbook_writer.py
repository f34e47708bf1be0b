"""Rows of cells as an xlsx workbook, in which no text turns into a formula."""

import re
import tempfile
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from itertools import chain, islice
from typing import Any

from bhfsp.files.access import FilePath, replacing
from bhfsp.files.sheets.csv_text import unguarded

FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_NEEDS_A_CODE = re.compile(rf"{FORBIDDEN.pattern}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{FORBIDDEN.pattern}))")


def write_workbook(
    path: FilePath, sheets: Mapping[str, Iterable[list[Any]]], filtered: Collection[str] = ()
) -> None:
    """The first row of each sheet is its header. On `filtered` sheets, it has filters."""
    from xlsxwriter import Workbook

    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        tempfile.TemporaryDirectory() as tmp,
    ):
        book = Workbook(file, {"constant_memory": True, "tmpdir": tmp})
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for title, content in sheets.items():
            _write_sheet(book.add_worksheet(title), content, title in filtered, bold, dated)
        try:
            book.close()
        except Exception as error:  # xlsxwriter wraps a full disk in an error of its own
            raise (
                error.args[0] if error.args and isinstance(error.args[0], OSError) else error
            ) from None


def _write_sheet(
    sheet: Any, content: Iterable[list[Any]], has_filters: bool, bold: Any, dated: Any
) -> None:
    rows = iter(content)
    header, *some = islice(rows, 200)
    sheet.freeze_panes(1, 0)
    sheet._escape_control_characters = _escaped  # its own misses surrogates, and codes that overlap
    for column, heading in enumerate(header):
        cells = [f"{heading}  ", *(row[column] for row in some if len(row) == len(header))]
        width = max(len(str(cell).encode("gbk", "replace")) for cell in cells)  # 2 for a hanzi
        sheet.set_column(column, column, min(width + 2, 60))
        sheet.write_string(0, column, _guarded(str(heading)), bold)
    last, write_number = 0, sheet._write_number  # the public one first tries for an A1 reference
    for number, row in enumerate(chain(some, rows), 1):
        last += bool(row) and last == number - 1  # the table ends at an empty row
        for column, cell in enumerate(row):
            if type(cell) in (int, float):
                write_number(number, column, cell)
            elif isinstance(cell, str):
                sheet.write_string(number, column, _guarded(cell))
            elif cell is not None:
                sheet.write(number, column, cell, dated if isinstance(cell, datetime) else None)
    if has_filters:
        sheet.autofilter(0, 0, last, len(header) - 1)


def _escaped(text: object) -> str:
    """An underscore gets a code too, where a spreadsheet would take it for the start of one."""
    return _NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(text))


def _guarded(text: str) -> str:
    """Reading drops one apostrophe in front of a formula, as it does in CSV."""
    return "'" * (unguarded(text) != text) + text
