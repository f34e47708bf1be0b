"""Rows of cells, from delimited text or a pandas table."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from bhfsp.files.sheets.csv_text import unguarded
from bhfsp.instances import MAX_JOBS, MAX_STAGES, InputError, has_named_rows

MAX_COLUMNS = MAX_STAGES + 10  # that are filled, with room for names and remarks
MAX_LENGTH = MAX_JOBS + 100  # of a table's longer side, with room for titles
MAX_EMPTY_ROWS = 200_000  # in a row
_LONGEST_LINE = 1_000_000
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_BLANKS = " \t\n\xa0\u3000\u200b\ufeff\u202f"


class Row(NamedTuple):
    """A row that is not empty. Its texts are trimmed, and an empty cell is "".

    In a table that was rearranged, `origin` gives a cell's row and column in the file.
    """

    number: int
    cells: list[Any]
    origin: Callable[[int], tuple[int, int]] | None = None

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> str:
        number, column = self.origin(column) if self.origin else (self.number, column)
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"cell {letters}{number} (row {number}, column {column + 1})"


class Grid(NamedTuple):
    rows: Iterator[Row]
    description: str
    point_is_usual: bool = True  # whether 1.234 means a decimal unless something says otherwise
    notes: tuple[str, ...] = ()


def tidy_rows(raw_rows: Iterable[Iterable[Any]]) -> Iterator[Row]:
    last = wide = 0
    for number, raw in enumerate(raw_rows, 1):
        cells = [c.strip(_BLANKS) if type(c) is str else "" if c is None else c for c in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            wide += len(cells) > 1000 or len(cells) - cells.count("") > MAX_COLUMNS
            if wide > MAX_COLUMNS or len(cells) > MAX_LENGTH:
                raise InputError(
                    f"row {number} has over {MAX_COLUMNS:,} columns; the limit is {MAX_STAGES} "
                    f"stages, and {MAX_JOBS:,} jobs"
                )
        if cells:
            last = number
            yield Row(number, cells)
        elif number - last > MAX_EMPTY_ROWS:
            raise InputError(f"row {number} is past the limit of {MAX_EMPTY_ROWS:,} empty rows")


def text_of(cell: Any) -> str:
    """A cell as a name: on one line, and 7 rather than 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return re.sub(r"\s*[\n\t]\s*", " ", unguarded(str(cell)))


def keyword(cell: Any) -> str:
    """A cell as a heading: in lower case, without accents, spaces, signs or what is in brackets."""
    return re.sub(r"[(\[].*[)\]]|[\W_]", "", _folded(cell))


def keywords(text: str) -> frozenset[str]:
    """Of each of the words."""
    return frozenset(map(keyword, text.split()))


def words_of(cell: Any) -> list[str]:
    """The words of a heading, each as a keyword."""
    return re.findall(r"[^\W\d_]+|[0-9]+", re.sub("[\u0300-\u036f\u3099\u309a]", "", _folded(cell)))


def relaxed(cell: Any) -> str:
    """A name without the differences that nobody means: case, spacing and Unicode's forms."""
    return " ".join(unicodedata.normalize("NFKC", text_of(cell)).casefold().split())


def _folded(cell: Any) -> str:
    return unicodedata.normalize("NFKD", str(cell)[:100]).casefold()


def transposed(rows: list[Row]) -> list[Row]:
    def column(at: int) -> Row:
        cells = [row.cell(at) for row in rows]
        while cells and cells[-1] == "":
            cells.pop()
        return Row(at + 1, cells, lambda index: (rows[index].number, at))

    return [row for row in map(column, range(max(len(row.cells) for row in rows))) if row.cells]


def text_grid(text: str) -> Grid:
    declared = re.match(r'"?sep=([^\n])"?\n', text)
    delimiter = (
        declared[1] if declared and declared[1] in _DELIMITERS else find_delimiter(text) or ","
    )

    def raw_rows() -> Iterator[list[str]]:
        reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for number, row in enumerate(reader):
                yield [] if declared and not number else row
        except csv.Error as error:
            raise InputError(
                f"line {reader.line_num}: {error}; is a quotation mark left open?"
            ) from None

    return Grid(tidy_rows(raw_rows()), f"separated by {_DELIMITERS[delimiter]}", delimiter != ";")


def find_delimiter(text: str) -> str | None:
    """The sign that splits the most of the first lines into equally many cells."""
    lines = list(islice(filter(str.strip, text[:200_000].split("\n")), 50))
    votes = {}
    for delimiter in _DELIMITERS:
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(delimiter) for line in lines)
        widths.pop(0, None)
        votes[delimiter] = widths.total() + max(widths.values(), default=0)
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(re.finditer(r"[^\n]*\n|[^\n]+", text), 1):
        if line.end() - line.start() > _LONGEST_LINE:
            raise InputError(f"line {number} is past the limit of {_LONGEST_LINE:,} characters")
        yield line[0]


def frame_grid(frame: Any) -> Grid:
    """Rows count as in the file that pandas would write."""
    named = has_named_rows(frame)
    header = [frame.index.name or "job"] * named + [str(column) for column in frame.columns]
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=named, name=None)
    return Grid(tidy_rows(row for rows in ([header], body) for row in rows), "a pandas table")
