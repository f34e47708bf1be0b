"""Rows of cells as an xlsx workbook, in which no text turns into a formula."""

from collections.abc import Iterable, Mapping
from typing import Any

from bhfsp.files.access import FilePath, replacing
from bhfsp.files.sheets.csv_text import unguarded
from bhfsp.files.sheets.xml_text import escaped


def write_workbook(path: FilePath, sheets: Mapping[str, Iterable[list[Any]]]) -> None:
    """The first row of each sheet is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(sheet: Any, value: str) -> Any:
        guard = "'" if unguarded(value) != value else ""  # reading drops one, as it does in CSV
        cell = WriteOnlyCell(sheet, escaped(guard + value))
        cell.data_type = "s"
        return cell

    book = Workbook(write_only=True)
    for title, content in sheets.items():
        sheet, (header, *rows) = book.create_sheet(title), content
        sheet.freeze_panes = "A2"
        for column, heading in enumerate(header):
            cells = [heading, *(row[column] for row in rows[:200] if len(row) == len(header))]
            width = max(len(str(cell).encode("gbk", "replace")) for cell in cells)  # 2 for a hanzi
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(width + 3, 60)
        headings = [text(sheet, heading) for heading in header]
        for cell in headings:
            cell.font = Font(bold=True)
        sheet.append(headings)
        for row in rows:
            sheet.append([text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    with replacing(path) as scratch:
        book.save(scratch)
