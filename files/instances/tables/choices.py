"""What the user has said of how to read a table, and the rows and columns that it names."""

import csv
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bhfsp.files.instances.tables.header import Heading
from bhfsp.files.sheets import Notation, Row, relaxed
from bhfsp.instances import InputError, quoted


class Choices(NamedTuple):
    notation: Notation
    dating: Mapping[str, Any]  # the keywords begin, shifts and holidays
    machines: Sequence[int] = ()
    rows: str | None = None
    stage_columns: Sequence[str] = ()
    ignore: Sequence[str] = ()
    empty: str | None = None

    @property
    def stage_count(self) -> int | None:
        return len(self.machines) or None

    @staticmethod
    def names(given: Any, option: str) -> list[str]:
        """From a list, or from a line of CSV."""
        if isinstance(given, str):
            given = next(csv.reader([" ".join(given[:100_000].split())], skipinitialspace=True), [])
        if not isinstance(given, Sequence | None):
            raise InputError(f"{option} must be a list of names, not {quoted(given)}")
        return [str(name) for name in given or ()]


def columns_named(header: Row, name: str) -> list[int]:
    """By the whole heading, or else by that without its unit and count."""
    for spelling in relaxed, lambda cell: relaxed(Heading.of(cell).name):
        if found := [at for at, cell in enumerate(header.cells) if spelling(cell) == relaxed(name)]:
            return found
    return []


def without(
    header: Row, rows: list[Row], names: Sequence[str], notes: list[str]
) -> tuple[Row, list[Row], list[str]]:
    """Empties the named columns and drops the named rows. Also gives the names that it lacks."""
    lacking = []
    for name in names:
        if columns := columns_named(header, name):
            header, *rows = (
                row._replace(cells=["" if at in columns else c for at, c in enumerate(row.cells)])
                for row in [header, *rows]
            )
            kept = [row for row in rows if any(cell != "" for cell in row.cells)]
        else:
            kept = [row for row in rows if relaxed(name) not in map(relaxed, _labels(row))]
        if columns or len(kept) < len(rows):
            notes.append(f"{quoted(name)} is left out, as asked")
        else:
            lacking.append(name)
        rows = kept
    return header, rows, lacking


def _labels(row: Row) -> list[Any]:
    """Its first cell that is filled, and any words."""
    first, *others = (cell for cell in row.cells if cell != "")
    return [first, *(c for c in others[:3] if isinstance(c, str) and any(map(str.isalpha, c)))]


def no_such(name: str, header: Row, option: str) -> InputError:
    headings = ", ".join([quoted(cell) for cell in header.cells if cell != ""][:30])
    return InputError(f"{option} names {quoted(name)}, which it lacks; its headings are {headings}")
