"""The times of somebody's schedule: numbers, durations, times of day, or dates."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files.schedules.headings import Columns
from bhfsp.files.sheets import Notation, clock_of, read_numbers, time_of_day
from bhfsp.instances import UNITS, Array, Calendar, InputError, Instance, read_dates

_MOMENTS = "start", "end", "departure"
_LENGTHS = "duration", "idle"
_DAY = 86_400


class _Count(NamedTuple):
    """A way in which programs write dates and durations as plain numbers."""

    seconds: float
    epoch: datetime
    least_date: float


_MILLISECONDS = _Count(0.001, datetime(1970, 1, 1), 1e11)  # pandas, in JSON
_SERIAL_DAYS = _Count(_DAY, datetime(1899, 12, 30), 30_000)  # spreadsheets


class Timing:
    """Each field has NaN where it is left out. If the cells are no plain numbers, it is in seconds
    until `settle_unit`, which needs to know the operations."""

    def __init__(
        self,
        instance: Instance,
        columns: Columns,
        notation: Notation,
        calendar: Calendar | None,
        notes: list[str],
    ) -> None:
        self._instance, self._columns, self._notes = instance, columns, notes
        self._notation, self.calendar = notation, calendar
        self._count, self._timed = len(columns.filled("start")), set[str]()
        self.fields = {field: np.full(self._count, np.nan) for field in (*_MOMENTS, *_LENGTHS)}
        self._read([field for field in _MOMENTS if field == "start" or columns.has(field)])
        for field in filter(columns.has, _LENGTHS):
            self._read([field])

    def _read(self, fields: list[str]) -> None:
        def place(index: int) -> str:
            return self._columns.place(fields[index // self._count], index % self._count)

        cells, are_moments = (
            [c for own in fields for c in self._columns.cells[own]],
            "start" in fields,
        )
        first, notation = next((cell for cell in cells if cell != ""), ""), self._notation
        if are_moments and (dates := read_dates([first], place) and read_dates(cells, place)):
            for index in (i for i, cell in enumerate(cells) if cell != "" and i not in dates):
                raise InputError(f"{place(index)} is no date, but {place(min(dates))} is")
            values = np.full(len(cells), np.nan)
            values[list(dates)], is_timed = self._from_dates(list(dates.values())), True
        else:
            are_clocks = bool(clock_of(first) or time_of_day(first)) and (
                self.calendar or not notation.unit
            )
            if are_clocks:  # whether 4:30 has hours or minutes is then a matter of the unit
                cells = [_as_duration(cell) for cell in cells]
            values, unit = read_numbers(cells, place, notation, self._columns.point_is_usual)
            values, is_timed = values * UNITS.get(unit or "", 1), unit is not None
            if are_clocks and are_moments:
                values = self._from_clocks(values.reshape(len(fields), self._count))
        self.fields |= zip(fields, values.reshape(len(fields), self._count), strict=True)
        self._timed |= set(fields) if is_timed else set()

    def _from_dates(self, dates: list[Any]) -> Array:
        instance, calendar = self._instance, self.calendar
        dates = [d if isinstance(d, datetime) else datetime(d.year, d.month, d.day) for d in dates]
        if len({moment.tzinfo is None for moment in dates}) > 1:
            raise InputError("some of its dates have a time zone, and some have none")
        if calendar is None:
            if any(instance.release or ()) or instance.due or instance.downtime:
                raise InputError(
                    "it has dates, and the instance has releases, due dates or downtime; say when "
                    'their time 0 is with --begin, as in "2026-03-02 08:00"'
                )
            calendar = Calendar(None, min(dates))
            self._notes.append(f"Dates count from the first start, {min(dates)}.")
        elif not calendar.has_date:
            calendar = calendar.with_(begin=datetime.combine(min(dates), calendar.begin.time()))
        self.calendar = calendar
        return self._worked(dates)

    def _from_clocks(self, seconds: Array) -> Array:
        """They count from 0, unless they are times of day since the begin."""
        earliest = np.nanmin(seconds)
        if self.calendar is None:
            if earliest >= 3600:
                clock = ":".join(f"{int(part):02}" for part in divmod(earliest // 60, 60))
                self._notes.append(
                    f"Its times count from 0:00, though the first start is at {clock}; if they are "
                    f"times of day, add --begin {clock}."
                )
            return seconds
        begin = self.calendar.begin
        midnight = datetime(begin.year, begin.month, begin.day)
        since = (begin - midnight).total_seconds()
        if earliest < min(since, 3600) and since not in seconds[0]:
            self._notes.append("Its times start long before the begin's, so they count from 0.")
            return seconds
        self._notes.append("Its times are times of day.")
        given, seconds = ~np.isnan(seconds), seconds + _DAY * (since - seconds > _DAY / 2)
        seconds[given] = self._worked([midnight + timedelta(0, s) for s in seconds[given].tolist()])
        return seconds

    def _worked(self, dates: list[datetime]) -> Array:
        """In seconds."""
        assert self.calendar
        calendar = self.calendar.with_(unit="seconds")
        seconds = calendar.times(dates)
        if calendar.shifts or calendar.holidays:
            second = timedelta(0, 1)
            before, after = (
                calendar.times([date + step for date in dates]) for step in (-second, second)
            )
            if outside := np.flatnonzero(before == after).tolist():
                self._notes.append(
                    f"Warning: {len(outside)} of its moments, such as {dates[outside[0]]}, lie "
                    "outside the working hours, and count as the start of the next shift."
                )
        return seconds

    def settle_unit(self, work: Array, earlier: Array, later: Array, tolerance: float) -> None:
        """Takes the unit that is known, or else that in which most durations match the `work`."""
        start, end = self.fields["start"], self.fields["end"]
        spans = end - start
        if ("duration" in self._timed) == ("start" in self._timed):
            spans = np.where(np.isnan(end), self.fields["duration"], spans)
        if np.isnan(spans).all():
            spans[earlier] = start[later] - start[earlier]
        if "start" not in self._timed and "duration" in self._timed:
            spans = self.fields["duration"]

        def matches(seconds: float) -> int:
            is_near = abs(spans / seconds - work) <= tolerance + 1e-4 * work
            return int((is_near & (work > 0)).sum())

        if not self._timed:
            if not len(start) or (abs(spans - work) <= tolerance).any():
                return
            counts = [_MILLISECONDS] * self._columns.may_be_milliseconds
            for count in counts + [_SERIAL_DAYS] * bool(start.min() > _SERIAL_DAYS.least_date):
                most = max(matches(own / count.seconds) for own in UNITS.values())
                if 2 * most > np.count_nonzero(work):
                    break
            else:
                return
            self._from_counts(count)
            spans *= count.seconds
        unit = self._notation.unit or self._instance.unit
        if not unit:
            is_exact = not (np.rint(np.nan_to_num([start, end]) * 1e6) % 60).any()
            usual = "minutes" if is_exact else "seconds"
            unit = max((usual, *UNITS), key=lambda unit: matches(UNITS[unit]))
        self._notes.append(f"Durations are read in {unit}.")
        for field in self._timed:
            self.fields[field] = np.rint(self.fields[field] * 1e6) / (UNITS[unit] * 1e6)
        self.calendar = self.calendar and self.calendar.with_(unit=unit)

    def _from_counts(self, count: _Count) -> None:
        self._timed, are_dates = set(self.fields), self.fields["start"].min() > count.least_date
        self.fields = {key: np.round(own * count.seconds, 3) for key, own in self.fields.items()}
        if are_dates:
            moments = np.array([self.fields[field] for field in _MOMENTS])
            seconds = moments[given := ~np.isnan(moments)].clip(0, 1e11).tolist()
            moments[given] = self._from_dates([count.epoch + timedelta(0, own) for own in seconds])
            self.fields |= zip(_MOMENTS, moments, strict=True)


def _as_duration(cell: Any) -> Any:
    clock = clock_of(cell) or clock_of(time_of_day(cell))
    return timedelta(0, clock[0]) if clock else cell
