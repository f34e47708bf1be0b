"""Rows of cells as an xlsx workbook, in which no text turns into a formula."""

import re
import tempfile
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from html import escape
from itertools import chain, islice
from numbers import Real
from typing import Any

from bhfsp.files.access import FilePath, replacing
from bhfsp.files.sheets.csv_text import unguarded
from bhfsp.instances import MAX_JOBS

FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_NEEDS_A_CODE = re.compile(rf"{FORBIDDEN.pattern}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{FORBIDDEN.pattern}))")
_DAY_ZERO = datetime(1899, 12, 30)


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
    """The rows go straight into XlsxWriter's file for them, as its own cells are far slower."""
    from xlsxwriter.utility import xl_col_to_name

    rows = iter(content)
    header, *some = islice(rows, 200)
    sheet.freeze_panes(1, 0)
    for column, heading in enumerate(header):
        cells = [f"{heading}  ", *(row[column] for row in some if len(row) == len(header))]
        width = max(len(str(cell).encode("gbk", "replace")) for cell in cells)  # 2 for a hanzi
        sheet.set_column(column, column, min(width + 2, 60))
    letters, last = list[str](), 0
    heading_style, date_style = (f' s="{style._get_xf_index()}"' for style in (bold, dated))
    for number, row in enumerate(chain([header], some, rows), 1):
        last += bool(row) and last == number - 1  # the table ends at an empty row
        letters += map(xl_col_to_name, range(len(letters), len(row)))
        style = heading_style * (number == 1)
        xml = (
            f'<c r="{letter}{number}"{style}><v>{cell}</v></c>'
            if type(cell) in (int, float)
            else f'<c r="{letter}{number}"{style}{_rest_of_cell(cell, date_style)}</c>'
            for letter, cell in zip(letters, row, strict=False)
            if cell is not None
        )
        sheet.fh.write(f'<row r="{number}">{"".join(xml)}</row>')
    sheet.dim_rowmin, sheet.dim_rowmax = 0, number - 1
    sheet.dim_colmin, sheet.dim_colmax = 0, len(letters) - 1
    if has_filters:
        sheet.autofilter(0, 0, last - 1, len(header) - 1)


def _rest_of_cell(cell: Any, date_style: str) -> str:
    if isinstance(cell, datetime):
        return f"{date_style}><v>{(cell - _DAY_ZERO) / timedelta(1)}</v>"
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v>'
    return f"><v>{cell}</v>" if isinstance(cell, Real) else _text(str(cell))


@lru_cache(MAX_JOBS)
def _text(text: str) -> str:
    """An underscore gets a code, where a spreadsheet would take it for the start of one. Reading
    drops one apostrophe in front of a formula, as it does in CSV."""
    guarded = "'" * (unguarded(text) != text) + text
    coded = _NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", guarded)
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(coded, quote=False)}</t></is>'
