"""The map between working time, in which everything is solved, and real dates."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from bhfsp.instances.calendars.dates import Moment, read_dates
from bhfsp.instances.calendars.hours import DAY, format_shifts, read_holidays, read_shifts
from bhfsp.instances.errors import InputError, one_of, quoted
from bhfsp.instances.ticks import Array

UNITS = {"days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}
CALENDAR_KEYWORDS = "unit", "begin", "shifts", "holidays"
_MOST_DAYS = 73_000  # either side of the begin
_SOME_DAY = date(1901, 1, 1)  # for a begin that is only a time of day


class Calendar:
    """Time 0 is `begin`, and time passes only during the shifts, on the local clock.

    A shift belongs to the day on which it starts, also for holidays. `begin` may be a bare time of
    day, and then `has_date` is false.
    """

    def __init__(
        self, unit: str | None, begin: Any, shifts: Any = None, holidays: Any = None
    ) -> None:
        self.unit, moment = unit and one_of(unit, "unit", UNITS), _moment(begin)
        self.has_date = not isinstance(moment, time)
        self.begin = _whole(moment, _SOME_DAY).replace(tzinfo=None)
        self._zone = getattr(moment, "tzinfo", None)
        self.shifts = () if shifts is None else read_shifts(shifts)
        self.holidays = () if holidays is None else read_holidays(holidays)
        self._week = np.array(self.shifts or [(day, 0, DAY) for day in range(7)])
        hours = {shift[1:] for shift in self.shifts}
        if not self.has_date and (self.holidays or len(self.shifts) != 7 * len(hours)):
            raise InputError(
                'weekdays and holidays need a begin with a date, as in "2026-03-02 08:00"'
            )
        self._midnight = datetime.combine(self.begin, time())
        self._offset = (self.begin - self._midnight).total_seconds()

    @property
    def seconds_a_unit(self) -> int:
        """A dated schedule may tell the unit, so it is asked for only when it is needed."""
        if self.unit is None:
            raise InputError(
                "dates need the unit of the times; add --unit hours, minutes or seconds"
            )
        return UNITS[self.unit]

    def with_(self, **changes: Any) -> "Calendar":
        return Calendar(**{"unit": None} | self.keywords() | changes)

    def keywords(self) -> dict[str, Any]:
        """Those of `CALENDAR_KEYWORDS` that make it again."""
        begin = self.begin.replace(tzinfo=self._zone)
        text = begin.isoformat(" ") if self.has_date else begin.timetz().isoformat()
        values = self.unit, text, format_shifts(self.shifts), list(map(str, self.holidays))
        return {key: value for key, value in zip(CALENDAR_KEYWORDS, values, strict=True) if value}

    def times(self, moments: Sequence[Moment]) -> Array:
        """The working time from the begin to each, which is negative before it.

        A bare date stands for its start, and a bare time of day for that on the first day.
        """
        if not self.has_date and any(getattr(m, "year", 0) > _SOME_DAY.year for m in moments):
            raise InputError('dates need a begin with a date, as in --begin "2026-03-02 08:00"')
        wholes = (self._local(_whole(moment, self.begin.date())) for moment in moments)
        seconds = [(moment - self._midnight).total_seconds() for moment in wholes]
        days = np.array([0, *seconds]) // DAY
        edges, worked = self._periods(int(days.min()), int(days.max()))
        return np.interp(seconds, edges, worked) / self.seconds_a_unit

    def dates(self, times: Array, are_ends: bool = False) -> Array:
        """As datetime64, to the millisecond. At a break, ends lie before it and starts behind."""
        seconds = np.round(np.asarray(times, np.float64) * self.seconds_a_unit, 3)
        before, after = seconds.min(initial=0), seconds.max(initial=0)
        first, last = -8 * (before < 0), 8
        while (worked := (periods := self._periods(first, last))[1])[0] > before or (
            worked[-1] <= after
        ):
            first, last = first * (1 + (worked[0] > before)), last * (1 + (worked[-1] <= after))
        opens, worked_then = periods[0][::2], worked[::2]
        early = (are_ends & (seconds > 0)) * 1e-4
        period = np.searchsorted(worked_then, seconds - early + 1e-5, "right") - 1
        clock = np.rint((opens[period] + seconds - worked_then[period]) * 1000).astype(np.int64)
        return np.datetime64(self._midnight, "ms") + clock.astype("timedelta64[ms]")

    def texts(self, dates: Array) -> list[str]:
        """With seconds only if some have them, and days counted from 1 if there is no date."""
        rounded = (dates + np.timedelta64(500, "ms")).astype("datetime64[s]")
        finest: Any = "s" if (rounded != rounded.astype("datetime64[m]")).any() else "m"
        texts = [text.replace("T", " ") for text in np.datetime_as_string(rounded, finest).tolist()]
        if self.has_date:
            return texts
        days = (rounded.astype("datetime64[D]") - np.datetime64(_SOME_DAY)).astype(int).tolist()
        return [
            f"day {day + 1} " * (day != 0) + text[11:]
            for day, text in zip(days, texts, strict=True)
        ]

    def on_the_first_day(self, clock: time) -> datetime:
        """One that would be half a day before the begin is past midnight, as in a night shift."""
        moment = datetime.combine(self.begin, clock)
        return moment + timedelta(self.begin - moment > timedelta(hours=12))

    def text(self, time: float, is_an_end: bool = False) -> str:
        return self.texts(self.dates(np.array([time]), is_an_end))[0]

    def breaks(self, until: float) -> Array:
        """The working times from 0 to `until` at which work pauses."""
        [last] = self.dates(np.array([until]), are_ends=True).tolist()
        worked = self._periods(0, (last - self._midnight).days)[1][1::2] / self.seconds_a_unit
        return worked[(worked > 0) & (worked < until)]

    def _local(self, moment: datetime) -> datetime:
        if moment.tzinfo is None:
            return moment
        return (moment.astimezone(self._zone) if self._zone else moment).replace(tzinfo=None)

    def _periods(self, first: int, last: int) -> tuple[Array, Array]:
        """Over these days and more: when work starts and stops in turn, and the work done by then.

        Both are in seconds: the first from the first day's midnight, the second from the begin.
        """
        if max(-first, last) > 2 * _MOST_DAYS:
            raise InputError("a date would be past the limit of 200 years from the begin")
        days = np.arange(first - 1, last + 2)
        free = [(holiday - self.begin.date()).days for holiday in self.holidays]
        days = days[~np.isin(days, free)]
        day, shift = np.nonzero((days[:, None] + self.begin.weekday()) % 7 == self._week[:, 0])
        if not len(day):
            return np.full(2, (last + 2.0) * DAY), np.zeros(2)
        opens, closes = (days[day, None] * DAY + self._week[shift, 1:]).T
        closes = np.maximum.accumulate(closes)
        pauses = np.flatnonzero(opens[1:] > closes[:-1])
        edges = np.column_stack([opens[[0, *(pauses + 1)]], closes[[*pauses, -1]]]).ravel()
        worked = np.cumsum(np.diff(edges, prepend=edges[0]) * (np.arange(len(edges)) % 2))
        return edges, worked - np.interp(self._offset, edges, worked)


def calendar_of(unit: str | None, begin: Any, shifts: Any, holidays: Any) -> Calendar | None:
    if begin is None:
        if shifts is not None or holidays is not None:
            raise InputError('shifts and holidays need a begin, as in --begin "2026-03-02 08:00"')
        return None
    return Calendar(unit, begin, shifts, holidays)


def _moment(begin: Any) -> Moment:
    if isinstance(begin, time):
        return begin
    begin = begin.item() if isinstance(begin, np.datetime64) else begin
    text = begin.strip() if isinstance(begin, str) else begin
    if clock := re.fullmatch(r"([01]?[0-9]|2[0-3])((?::[0-5][0-9]){1,2})", str(text)):
        return time.fromisoformat(f"{clock[1]:0>2}{clock[2]}")
    for moment in read_dates([text], lambda _: "the begin").values():
        if (
            not (datetime.max - _whole(moment, _SOME_DAY).replace(tzinfo=None)).days
            > 2 * _MOST_DAYS
        ):
            break
        return moment
    raise InputError(f'the begin must be as in "2026-03-02 08:00" or 08:00, not {quoted(begin)}')


def _whole(moment: Moment, day: date) -> datetime:
    if isinstance(moment, time):
        return datetime.combine(day, moment)
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
