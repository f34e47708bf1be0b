"""Text, CSV and workbooks as rows of cells, and cells as numbers."""

from bhfsp.files.sheets.cells import (
    DASH,
    NUMBER,
    Notation,
    Place,
    is_dash,
    looks_numeric,
    read_numbers,
)
from bhfsp.files.sheets.csv_text import write_csv
from bhfsp.files.sheets.encoding import decode_text
from bhfsp.files.sheets.grid import (
    MAX_COLUMNS,
    Grid,
    Row,
    find_delimiter,
    frame_grid,
    keyword,
    text_grid,
    text_of,
)
from bhfsp.files.sheets.workbook import Workbook, is_workbook
from bhfsp.files.sheets.workbook_writer import write_workbook
from bhfsp.files.sheets.xml_text import FORBIDDEN

__all__ = [
    "DASH",
    "FORBIDDEN",
    "MAX_COLUMNS",
    "NUMBER",
    "Grid",
    "Notation",
    "Place",
    "Row",
    "Workbook",
    "decode_text",
    "find_delimiter",
    "frame_grid",
    "is_dash",
    "is_workbook",
    "keyword",
    "looks_numeric",
    "read_numbers",
    "text_grid",
    "text_of",
    "write_csv",
    "write_workbook",
]
