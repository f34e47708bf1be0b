"""Rows of cells from an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from bhfsp.files.sheets.cells import looks_numeric
from bhfsp.files.sheets.grid import Grid, Row, tidy_rows
from bhfsp.files.sheets.xml_text import unescaped
from bhfsp.instances import InputError, quoted

UNPACKED_FACTOR = 4  # a workbook may unpack to this many times the limit on its file
_SIDE_PARTS = 10  # of that, a part that is read whole, such as the styles, may take one in so many


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or a protected workbook; save it as a plain .xlsx")
    return content.startswith(b"PK\x03\x04")


class Workbook:
    def __init__(self, content: bytes, file_cap: int) -> None:
        import openpyxl

        with _damage_reported():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            _check_unpacked_size(self._archive, file_cap * UNPACKED_FACTOR)
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            self._sheets = {page.title: page for page in book.worksheets}
        self.titles = list(self._sheets)

    def choose(
        self,
        sheet: str | int | None,
        fits: Callable[[list[Row]], bool],
        option: str,
        last: Collection[str] = (),
    ) -> str:
        """The named sheet, or the only one whose first rows are what `fits` looks for.

        Those of `last` count only if no other does.
        """
        if sheet is not None:
            return _named(self.titles, str(sheet))
        heads = {title: self._head(title) for title in self.titles}
        filled = [title for title, head in heads.items() if head]
        choices = [title for title in filled if fits(heads[title])] or filled or self.titles[:1]
        choices = [title for title in choices if title not in last] or choices
        if len(choices) != 1:
            listed = ", ".join(map(quoted, choices))
            raise InputError(f"more than one sheet could be meant ({listed}); choose with {option}")
        return choices[0]

    def has_numbers(self, title: str) -> bool:
        return any(looks_numeric(c) for row in self._head(title) for c in row.cells[1:] if c != "")

    def grid(self, title: str, most_rows: int) -> Grid:
        with _damage_reported():
            # Parsing is slow, so a long sheet is refused on a plain count of its filled rows.
            xml = self._archive.read(self._sheets[title]._worksheet_path)
            if xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>") > most_rows:
                raise InputError(
                    f"the sheet {quoted(title)} is past the limit of {most_rows:,} rows"
                )
        return Grid(_rows(self._sheets[title]), f"the sheet {quoted(title)}")

    def _head(self, title: str) -> list[Row]:
        return list(islice(_rows(self._sheets[title]), 30))


def _check_unpacked_size(archive: zipfile.ZipFile, cap: int) -> None:
    """`zipfile` never reads past a part's declared size, so that can be trusted."""
    parts = archive.infolist()
    others = [
        p.file_size for p in parts if re.fullmatch(r"(?!.*worksheets/[^/]*$).*\.xml", p.filename)
    ]
    for size, limit, what in (
        (sum(part.file_size for part in parts), cap, "it unpacks"),
        (max(others, default=0), cap // _SIDE_PARTS, "its texts or styles unpack"),
    ):
        if size > limit:
            raise InputError(f"{what} to {size / 1e6:,.0f} MB; the limit is {limit / 1e6:,.0f} MB")


def _named(titles: list[str], wanted: str) -> str:
    for title in titles:
        if title.strip().casefold() == wanted.strip().casefold():
            return title
    if re.fullmatch("[0-9]{1,5}", wanted) and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise InputError(f"it has no sheet {quoted(wanted)}, only {', '.join(map(quoted, titles))}")


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs declare the wrong ones
    rows = tidy_rows(
        [unescaped(cell) if type(cell) is str else cell for cell in row]
        for row in page.iter_rows(values_only=True)
    )
    while True:
        with _damage_reported():
            some = list(islice(rows, 30))
        if not some:
            return
        yield from some


@contextmanager
def _damage_reported() -> Iterator[None]:
    """openpyxl meets a damaged file with whatever exception comes up."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"it is no sound xlsx workbook: {quoted(str(error))}") from None
