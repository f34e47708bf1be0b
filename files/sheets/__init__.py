"""Text, CSV and workbooks as rows of cells, and cells as numbers."""

from bhfsp.files.sheets.cells import NUMBER, Notation, Place, looks_numeric, read_numbers
from bhfsp.files.sheets.csv_text import write_csv
from bhfsp.files.sheets.encoding import decode_text
from bhfsp.files.sheets.grid import (
    Grid,
    Row,
    find_delimiter,
    frame_grid,
    keyword,
    text_grid,
    text_of,
)
from bhfsp.files.sheets.workbook import is_workbook, workbook_grid
from bhfsp.files.sheets.workbook_writer import write_workbook
from bhfsp.files.sheets.xml_text import FORBIDDEN

__all__ = [
    "FORBIDDEN",
    "NUMBER",
    "Grid",
    "Notation",
    "Place",
    "Row",
    "decode_text",
    "find_delimiter",
    "frame_grid",
    "is_workbook",
    "keyword",
    "looks_numeric",
    "read_numbers",
    "text_grid",
    "text_of",
    "workbook_grid",
    "write_csv",
    "write_workbook",
]
