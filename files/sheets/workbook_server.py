"""The other end of workbook_process.py. It runs as a script, and imports nothing of ours."""

import io
import os
import pickle
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any


class Book:
    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.is_visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets
        }
        self._sheet_named = lru_cache(4)(book.get_sheet_by_name)

    def pieces(self, title: str, most: int | None) -> list[bytes]:
        """Its rows, pickled a thousand at a time to take little memory; the last first."""
        rows = _rows(self._sheet_named(title), most)
        return [*map(pickle.dumps, iter(lambda: list(islice(rows, 1000)), []))][::-1]


def _serve() -> None:
    """Answers a greeting, the workbook's content, and then each request for rows."""
    _request()
    _send("", os.getpid())
    book = Book(_request())
    _send("", book.is_visible)
    while True:
        _send("", book.pieces(*_request()))


def _rows(sheet: Any, most: int | None) -> Iterator[list[Any]]:
    """calamine starts at the first row, but at the first column that is filled."""
    filled, merged, above = 0, _merged_downwards(sheet), dict[int, Any]()
    for number, row in enumerate(sheet.iter_rows() if sheet.start else ()):
        is_filled = row.count("") < len(row)
        row = [""] * sheet.start[1] + row if is_filled else []
        above = {at: (cell, last) for at, (cell, last) in above.items() if last >= number}
        if above and float in map(type, row):  # among the jobs, unlike in a header
            row = [above[at][0] if at in above else cell for at, cell in enumerate(row)]
        above |= {at: (row[at], last) for at, last in merged.get(number, ()) if at < len(row)}
        yield row
        if (filled := filled + is_filled) == most:
            return


def _merged_downwards(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By their first rows, the columns and last rows of such cells."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for (first, left), (last, right) in sheet.merged_cell_ranges or ():
        if left == right:
            merged.setdefault(first, []).append((left, last))
    return merged


def _request() -> Any:
    return pickle.load(sys.stdin.buffer)


def _send(error: str, answer: Any) -> None:
    pickle.dump((error, answer), sys.stdout.buffer)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    sys.path[:] = sys.argv[1:]
    try:
        _serve()
    except (EOFError, KeyboardInterrupt, MemoryError):
        pass
    except BaseException as error:  # a panic of calamine is no Exception
        _send(str(error) or "unknown", None)
