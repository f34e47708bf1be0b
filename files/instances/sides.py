"""What the tables beside an instance share: those of its setups and of its downtime."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from bhfsp.files.sheets import Grid, Notation, Place, Row, keyword, read_numbers, text_of
from bhfsp.instances import Array, InputError, Instance, quoted, to_ticks

MAX_SIDE_ROWS = 200_000
_ALL = {"all", "any", "every", "*"}
_REMARKS = {"remark", "remarks", "note", "notes", "comment", "comments", "reason"}


def relaxed(cell: Any) -> str:
    return " ".join(text_of(cell).casefold().split())


class Side:
    """A table that speaks of the stages of `line`. `unit` is that of its times, if it is known."""

    def __init__(self, grid: Grid, line: Instance, notation: Notation, unit: str | None) -> None:
        self.line, self._notation, self._unit = line, notation, notation.unit or unit
        self._point_is_usual = grid.point_is_usual
        self.rows = list(islice(grid.rows, MAX_SIDE_ROWS + 1))
        if len(self.rows) > MAX_SIDE_ROWS:
            raise InputError(f"it is past the limit of {MAX_SIDE_ROWS:,} rows")

    def listed(
        self, headings: Mapping[str, str], needed: set[str]
    ) -> tuple[dict[str, int], list[Row]] | None:
        """If a header near the top has the needed fields: their columns, and the rows below."""
        fields = {word: field for field, words in headings.items() for word in words.split()}
        for at, header in enumerate(self.rows[:10]):
            found = [fields.get(keyword(cell)) for cell in header.cells]
            if not needed <= set(found):
                continue
            body = self.rows[at + 1 :]
            for column in range(max(len(row.cells) for row in [header, *body])):
                is_known = column < len(found) and found[column] and found.count(found[column]) == 1
                is_remark = keyword(header.cell(column)) in _REMARKS
                if not (is_known or is_remark) and any(row.cell(column) != "" for row in body):
                    raise InputError(
                        f"{header.place(column)}: the column {quoted(header.cell(column))} is not "
                        f"understood; there may be one each of {', '.join(headings)} and notes"
                    )
            return {field: column for column, field in enumerate(found) if field}, body
        return None

    def stages(self, cell: Any, place: str) -> list[int]:
        """From 0: the one that has this name or number, or all."""
        names, text = self.line.stage_names or (), text_of(cell)
        for same in (lambda name: name == text), (lambda name: relaxed(name) == relaxed(cell)):
            if len(found := [stage for stage, name in enumerate(names) if same(name)]) > 1:
                raise InputError(
                    f"{place}: {len(found)} stages are named {quoted(text)}; give its number"
                )
            if found:
                return found
        return numbered(cell, place, "stage", self.line.num_stages, names)

    def times(self, cells: Sequence[Any], place: Place) -> Array:
        values, unit = read_numbers(
            cells, place, self._notation._replace(unit=self._unit), self._point_is_usual
        )
        if (empty := np.isnan(values)).any():
            raise InputError(f"{place(int(empty.argmax()))} is empty; write 0 if that is meant")
        if bool(unit) != bool(self._unit) and not self._notation.unit and values.any():
            raise InputError(
                "of this table and the instance's, one has durations and one plain numbers; give "
                "the plain numbers' unit with --unit hours, minutes or seconds"
            )
        to_ticks(values[None], lambda _, index: place(index))
        return values


def numbered(cell: Any, place: str, kind: str, count: int, names: Sequence[str] = ()) -> list[int]:
    """From 0: the one with a number such as 2 or M2, or all."""
    if relaxed(cell) in _ALL:
        return list(range(count))
    number = re.fullmatch(rf"(?:{kind}|{kind[0]})? ?([0-9]{{1,9}})", relaxed(cell))
    if number and 1 <= int(number[1]) <= count:
        return [int(number[1]) - 1]
    choices = ", ".join([*map(quoted, names[:20]), f"1 to {count}"])
    raise InputError(f"{place}: there is no {kind} {quoted(cell)}; write {choices}, or all")
