"""Reads blocks of a table's cells, and names any that is wrong."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from bhfsp.files.instances.moments import A_DAYS_LENGTH, Moments
from bhfsp.files.instances.tables.choices import Choices
from bhfsp.files.instances.tables.outline import Outline
from bhfsp.files.sheets import (
    NUMBER,
    UNSAVED,
    Place,
    Row,
    is_dash,
    keyword,
    read_numbers,
    relaxed,
    rough_number,
    rounded,
    text_of,
    unit_named,
)
from bhfsp.instances import (
    MAX_MACHINES,
    UNLIMITED_BUFFER,
    Array,
    InputError,
    Places,
    calendar_of,
    quoted,
    to_ticks,
    whole_number,
)

_DATES = (40_000, 60_000), (20_000_101, 21_000_101)  # as a spreadsheet counts, and as digits
_RATE = re.compile(r"(?i)(?:/| per )(?:h|hr|hour|min|minute|s|day)\b")
_EMPTY_TIME = (
    "0 if that is meant, or - if the job skips the stage; for all such cells, add --empty zero or "
    "--empty skip"
)


class Values:
    def __init__(
        self, outline: Outline, choices: Choices, point_is_usual: bool, notes: list[str]
    ) -> None:
        self.outline, self.choices, self.notes = outline, choices, notes
        self.point_is_usual, self.roles = point_is_usual, outline.columns.roles

    def place(self, row: Row, column: int) -> str:
        names, heading = self.outline.names, text_of(self.outline.header.cell(column))
        owner = "" if names is None else f"{quoted(text_of(row.cell(names)))} at "
        return f"{row.place(column)}, {owner}{quoted(heading)}"

    def times_and_dates(self) -> tuple[Any, dict[str, list[Any]], str | None]:
        """They are read together, so that they have one unit."""
        jobs, stages = self.outline.jobs, self.outline.columns.stages
        work = [column for columns in stages for column in columns]
        dates: list[str] = [key for key in ("release", "due") if key in self.roles]
        columns = work + [self.roles[key] for key in dates]
        values, unit = self._times(columns, len(work), dates)
        sizes = np.nan_to_num(values)
        sizes[:, -1] = np.abs(sizes[:, -1]) if "due" in dates else sizes[:, -1]
        to_ticks(sizes, lambda job, at: self.place(jobs[job], columns[at]))
        found = {
            key: _with(values[:, at], 0 if key == "release" else None)
            for at, key in enumerate(dates, len(work))
        }
        if None in found.get("due", ()):
            self.notes.append(f"there is no due date in {found['due'].count(None)} of its rows")
        times = values[:, : len(work)]
        for key, own in found.items():
            moments = [moment for moment in own if moment]
            first, last = min(moments, default=0), max(moments, default=0)
            if first > 3 * np.nansum(times) and any(a < first and last < b for a, b in _DATES):
                self.notes.append(
                    f"warning: the numbers under {key!r} are read as times from 0, but look like "
                    "dates; if they are, write them as in 2026-03-25"
                )
        if len(work) == len(stages) and not np.isnan(times).any():
            return times, found, unit
        for job in np.flatnonzero(np.isnan(times).all(axis=1)):
            raise InputError(
                f"{self.place(jobs[job], work[0])}: the job skips every stage; give it a time, or "
                "remove it"
            )
        cuts = np.cumsum([len(columns) for columns in stages])[:-1]
        blocks = ([_cell(own) for own in block.tolist()] for block in np.split(times, cuts, axis=1))
        return [list(row) for row in zip(*blocks, strict=True)], found, unit

    def _times(self, columns: list[int], needed: int, dates: list[str]) -> tuple[Array, str | None]:
        """NaN for a dash, and for an empty cell behind the `needed` columns."""
        jobs, choices, width = self.outline.jobs, self.choices, len(columns)
        cells, place = self._block(jobs, columns)
        empty = [at for at, cell in enumerate(cells) if cell == "" and at % width < needed]
        if empty and not choices.empty:
            raise InputError(f"{place(empty[0])} is empty; write {_EMPTY_TIME}")
        for at in empty if choices.empty == "zero" else ():
            cells[at] = 0
        if dashes := {c for c in cells if type(c) is str and len(c) < 3 and is_dash(c)}:
            cells = ["" if type(cell) is str and cell in dashes else cell for cell in cells]
        moments = {
            key: Moments(cells, range(at, len(cells), width), place, choices.dating["begin"])
            for at, key in enumerate(dates, needed)
        }
        self._check_units(columns[:needed], columns[needed:])
        values, unit = read_numbers(
            cells, place, choices.notation, self.point_is_usual, self._units(columns)
        )
        if len({*self.outline.units.values(), unit} - {None}) > 1:
            self.notes.append(f"its times are converted to {unit}")
        for key, own in moments.items():
            if own:
                calendar = calendar_of(unit or choices.notation.unit, **choices.dating)
                own.fill_in(values, calendar, key, self.notes)
        return rounded(values, place, self.notes).reshape(len(jobs), width), unit

    def _check_units(self, work: list[int], dates: list[int]) -> None:
        units, header = self.outline.units, self.outline.header
        bare = [column for column in work if column not in units]
        if self.choices.dating.get("shifts") and "days" in units.values():
            self.notes.append(A_DAYS_LENGTH)
        for heading in (text_of(header.cell(column)) for column in bare):
            if _RATE.search(heading) or (units and re.search(r"[(\[][mµ]s[)\]]", heading)):
                self.notes.append(f"warning: the unit of {quoted(heading)} is not converted")
        if self.choices.notation.unit or "unit" in self.roles or not (bare and units):
            return
        if len(bare) < len(work):
            self.notes.append(f"{quoted(header.cell(bare[0]))} has no unit, and gets the others'")
        elif isinstance(first := self.outline.jobs[0].cell(bare[0]), float) or NUMBER.fullmatch(
            str(first)
        ):
            for column in units.keys() & dates:
                raise InputError(
                    f"{quoted(header.cell(column))} has a unit, but the times have none; give "
                    "theirs with --unit"
                )

    def _units(self, columns: list[int]) -> list[str | None] | None:
        """For each cell, that of its column or else of its row."""
        above, jobs = [self.outline.units.get(column) for column in columns], self.outline.jobs
        if "unit" in self.roles:
            return [
                own or unit_named(row.cell(self.roles["unit"])) for row in jobs for own in above
            ]
        return above * len(jobs) if any(above) else None

    def families_and_weights(self) -> dict[str, list[Any]]:
        jobs, found = self.outline.jobs, dict[str, list[Any]]()
        if "families" in self.roles:
            found["families"] = self.names(self.roles["families"], "family")
            spellings = defaultdict(list)
            for name in dict.fromkeys(found["families"]):
                spellings[relaxed(name)].append(quoted(name))
            self.notes += (
                f"warning: {' and '.join(own)} count as different families"
                for own in spellings.values()
                if len(own) > 1
            )
        if "weights" in self.roles:
            cells, place = self._block(jobs, [self.roles["weights"]])
            weights = rounded(self._plain(cells, place), place, self.notes)
            to_ticks(np.nan_to_num(weights)[None], lambda _, job: place(job), "weight")
            found["weights"] = _with(weights, 1)
        return found

    def names(self, column: int, what: str) -> list[str]:
        for row in self.outline.jobs:
            if row.cell(column) in ("", UNSAVED):
                state = "is empty" if row.cell(column) == "" else "is a formula with no saved value"
                raise InputError(f"{row.place(column)} {state}; give the job a {what}")
        return [text_of(row.cell(column)) for row in self.outline.jobs]

    def counts(self, rows: list[Row], columns: list[int], least: int, most: int) -> list[int]:
        cells, place = self._block(rows, columns)
        if "" in cells:
            raise InputError(f"{place(cells.index(''))} is empty; write its count")
        values = enumerate(self._plain(cells, place).tolist())
        return [whole_number(value, place(at), least, most) for at, value in values]

    def buffers(self, row: Row) -> list[Places]:
        *inner, last = self.outline.columns.stages
        if any(rough_number(row.cell(column)) > 0 for column in last):
            self.notes.append(f"{row.place(last[0])} is left out, as no stage follows the last")
        return [self._places(row, columns) for columns in inner]

    def _places(self, buffers: Row, columns: list[int]) -> Places:
        """Behind a stage. They may stand under any one of its columns."""
        first, *others = [column for column in columns if buffers.cell(column) != ""] or columns[:1]
        for column in others:
            if buffers.cell(column) != buffers.cell(first):
                raise InputError(
                    f"{self.place(buffers, column)}: a stage has only one buffer behind it"
                )
        if keyword(buffers.cell(first)) == UNLIMITED_BUFFER:
            return UNLIMITED_BUFFER
        return self.counts([buffers], [first], 0, MAX_MACHINES)[0]

    def _block(self, rows: list[Row], columns: list[int]) -> tuple[list[Any], Place]:
        def place(index: int) -> str:
            return self.place(rows[index // len(columns)], columns[index % len(columns)])

        return [row.cell(column) for row in rows for column in columns], place

    def _plain(self, cells: list[Any], place: Place) -> Array:
        return read_numbers(cells, place, self.choices.notation, self.point_is_usual)[0]


def _with(values: Array, default: int | None) -> list[Any]:
    return [default if value != value else value for value in values.tolist()]


def _cell(times: list[float]) -> Any:
    """As `Instance` takes it."""
    own = [None if time != time else time for time in times]
    return own if len(set(own)) > 1 else own[0]
