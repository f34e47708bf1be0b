"""Text, CSV and workbooks as rows of cells, and cells as numbers."""

from bhfsp.files.sheets import words
from bhfsp.files.sheets.cells import (
    DASH,
    NUMBER,
    UNSAVED,
    Notation,
    Place,
    is_dash,
    looks_numeric,
    read_numbers,
    rough_number,
    rounded,
)
from bhfsp.files.sheets.csv_text import write_csv
from bhfsp.files.sheets.durations import clock_of, split_unit, time_of_day, unit_named
from bhfsp.files.sheets.encoding import decode_text
from bhfsp.files.sheets.grid import (
    MAX_COLUMNS,
    MAX_LENGTH,
    Grid,
    Row,
    find_delimiter,
    frame_grid,
    keyword,
    keywords,
    relaxed,
    text_grid,
    text_of,
    tidy_rows,
    transposed,
    words_of,
)
from bhfsp.files.sheets.workbook import Workbook, is_workbook
from bhfsp.files.sheets.workbook_writer import FORBIDDEN, write_workbook

__all__ = [
    "DASH",
    "FORBIDDEN",
    "MAX_COLUMNS",
    "MAX_LENGTH",
    "NUMBER",
    "UNSAVED",
    "Grid",
    "Notation",
    "Place",
    "Row",
    "Workbook",
    "clock_of",
    "decode_text",
    "find_delimiter",
    "frame_grid",
    "is_dash",
    "is_workbook",
    "keyword",
    "keywords",
    "looks_numeric",
    "read_numbers",
    "relaxed",
    "rough_number",
    "rounded",
    "split_unit",
    "text_grid",
    "text_of",
    "tidy_rows",
    "time_of_day",
    "transposed",
    "unit_named",
    "words",
    "words_of",
    "write_csv",
    "write_workbook",
]
