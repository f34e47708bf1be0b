"""Rows of cells from a workbook: .xlsx, .ods or .xls."""

from collections.abc import Callable, Collection
from itertools import islice

from bhfsp.files.sheets.cells import looks_numeric
from bhfsp.files.sheets.grid import Grid, Row, tidy_rows
from bhfsp.files.sheets.workbook_parts import inspect
from bhfsp.files.sheets.workbook_process import parser_for
from bhfsp.instances import InputError, quoted


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    """`file_cap` is the limit on its file, from which those on its content follow."""

    def __init__(self, content: bytes, file_cap: int) -> None:
        content, self._hidden = inspect(content, file_cap)
        self._parser = parser_for(content, file_cap)
        self.titles = list(self._parser.is_visible)
        self._heads: dict[str, list[Row]] = {}

    def choose(
        self,
        sheet: str | int | None,
        fits: Callable[[list[Row]], bool],
        option: str,
        last: Collection[str] = (),
    ) -> str:
        """The named sheet, or the only one whose first rows are what `fits` looks for.

        Hidden sheets, and those of `last`, count only if no other does.
        """
        if sheet is not None:
            return _named(self.titles, str(sheet))
        if len(self.titles) == 1:
            return self.titles[0]
        filled = [title for title in self.titles if self._head(title)]
        choices = (
            [title for title in filled if fits(self._head(title))] or filled or self.titles[:1]
        )
        choices = [title for title in choices if title not in last] or choices
        choices = [title for title in choices if self._parser.is_visible[title]] or choices
        if len(choices) != 1:
            listed = ", ".join(map(quoted, choices))
            raise InputError(f"more than one sheet could be meant ({listed}); choose with {option}")
        return choices[0]

    def has_numbers(self, title: str) -> bool:
        return any(looks_numeric(c) for row in self._head(title) for c in row.cells[1:] if c != "")

    def grid(self, title: str) -> Grid:
        sheet = f"the sheet {quoted(title)}"
        notes = [f"{sheet} is hidden"] * (not self._parser.is_visible[title])
        notes += [f"{sheet} has hidden rows or columns, which are included"] * (
            title in self._hidden
        )
        return Grid(tidy_rows(self._parser.rows(title)), sheet, notes=tuple(notes))

    def _head(self, title: str) -> list[Row]:
        if title not in self._heads:
            self._heads[title] = list(islice(tidy_rows(self._parser.rows(title, 30)), 30))
        return self._heads[title]


def _named(titles: list[str], wanted: str) -> str:
    for title in titles:
        if title.strip().casefold() == wanted.strip().casefold():
            return title
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted[:9]) <= len(titles):
        return titles[int(wanted) - 1]
    raise InputError(f"it has no sheet {quoted(wanted)}, only {', '.join(map(quoted, titles))}")
