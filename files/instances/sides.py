"""What the tables beside an instance share: those of its setups and of its downtime."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from bhfsp.files.instances.moments import Moments
from bhfsp.files.sheets import (
    Grid,
    Notation,
    Place,
    Row,
    keyword,
    read_numbers,
    relaxed,
    rounded,
    split_unit,
    text_of,
)
from bhfsp.instances import Array, InputError, Instance, quoted, to_ticks

MAX_SIDE_ROWS = 200_000
_ALL = {"all", "any", "every", "*"}
_REMARKS = {"remark", "remarks", "note", "notes", "comment", "comments", "reason"}


class Side:
    """A table that speaks of the stages of `line`."""

    def __init__(
        self, grid: Grid, line: Instance, notation: Notation, notes: list[str], title: str = ""
    ) -> None:
        self.line, self._notation, self._notes = line, notation, notes
        self._point_is_usual = grid.point_is_usual
        self.rows = list(islice(grid.rows, MAX_SIDE_ROWS + 1))
        if len(self.rows) > MAX_SIDE_ROWS:
            raise InputError(f"it is past the limit of {MAX_SIDE_ROWS:,} rows")
        if margin := min(
            (next(c for c, v in enumerate(r.cells) if v != "") for r in self.rows), default=0
        ):
            self.rows = [_without_margin(row, margin) for row in self.rows]
        # A unit may stand in the title, a heading or a matrix's corner, unless that is a name.
        names = {*(line.stage_names or ()), *(line.families or line.job_names or ())}
        texts = {
            title,
            *(c for row in self.rows[:3] for c in row.cells),
            *(r.cells[0] for r in self.rows),
        }
        units = {split_unit(text)[1] for text in texts - names if isinstance(text, str)} - {None}
        if len(units) > 1:
            raise InputError(
                "it names more than one unit; write the unit in each cell, as in 5 min"
            )
        self._headed_unit = next(iter(units), None)

    def note(self, text: str) -> None:
        self._notes.append(text)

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
        for spelling in str, relaxed, lambda name: relaxed(split_unit(name)[0]):
            if (
                len(
                    found := [s for s, name in enumerate(names) if spelling(name) == spelling(text)]
                )
                > 1
            ):
                raise InputError(
                    f"{place}: {len(found)} stages are named {quoted(text)}; give its number"
                )
            if found:
                return found
        return numbered(cell, place, "stage", self.line.num_stages, names)

    def times(self, cells: list[Any], place: Place, moments: Sequence[str] = ()) -> Array:
        """If the cells are moments, `moments` has the headings under which they stand in turn."""
        calendar, known = self.line.calendar, self.line.unit
        dated = [
            Moments(cells, range(at, len(cells), len(moments)), place, calendar)
            for at in range(len(moments))
        ]
        units = [self._headed_unit] * len(cells) if self._headed_unit else None
        notation = self._notation._replace(unit=known)
        values, unit = read_numbers(cells, place, notation, self._point_is_usual, units)
        for what, own in zip(moments, dated, strict=True):
            if own:
                own.fill_in(values, calendar, what, self._notes, dated[0])
        values = rounded(values, place, self._notes)
        if (empty := np.isnan(values)).any():
            raise InputError(f"{place(int(empty.argmax()))} is empty; write 0 if that is meant")
        are_plain = not (unit or self._notation.unit or calendar)
        if ((unit and not known) or (known and are_plain)) and values.any():
            raise InputError(
                "of this table and the instance's, one has durations and one plain numbers; give "
                "the plain numbers' unit with --unit hours, minutes or seconds"
            )
        to_ticks(values[None], lambda _, index: place(index))
        return values


def _without_margin(row: Row, margin: int) -> Row:
    return Row(row.number, row.cells[margin:], lambda column: (row.number, column + margin))


def numbered(cell: Any, place: str, kind: str, count: int, names: Sequence[str] = ()) -> list[int]:
    """From 0: the one with a number such as 2 or M2, or all."""
    if relaxed(cell) in _ALL:
        return list(range(count))
    number = re.fullmatch(rf"(?:{kind}|{kind[0]})? ?([0-9]{{1,9}})(?:[.,]0*)?", relaxed(cell))
    if number and 1 <= int(number[1]) <= count:
        return [int(number[1]) - 1]
    choices = ", ".join([*map(quoted, names[:20]), f"1 to {count}"])
    raise InputError(f"{place}: there is no {kind} {quoted(cell)}; write {choices}, or all")
