"""Dates and clock times in cells that ask for a moment: a release, a due date, or downtime."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from bhfsp.files.sheets import Place, time_of_day
from bhfsp.instances import Array, Calendar, InputError, Moment, quoted, read_dates

A_DAYS_LENGTH = (
    "warning: a day counts as 24 working hours, whatever the shifts; write hours instead"
)


class Moments:
    """Takes them out of these `cells`, which it empties, so that the rest can be read as numbers.

    Without a `begin`, a clock time is a duration from time 0, and stays.
    """

    def __init__(self, cells: list[Any], indices: Sequence[int], place: Place, begin: Any) -> None:
        dates = read_dates([cells[at] for at in indices], lambda own: place(indices[own]))
        self._found: dict[int, Moment] = {indices[own]: day for own, day in dates.items()}
        self._place = place
        for at in self._found if begin is None else ():
            raise InputError(
                f"{place(at)}: {quoted(cells[at])} is a date; say when time 0 is, as in --begin "
                '"2026-03-02 08:00", and give the unit of the times with --unit; or leave the '
                "column out with --ignore"
            )
        for at in () if begin is None else indices:
            if (clock := time_of_day(cells[at])) is not None:
                self._found[at] = clock
        for at in self._found:
            cells[at] = ""

    def __bool__(self) -> bool:
        return bool(self._found)

    def fill_in(
        self,
        values: Array,
        calendar: Calendar | None,
        what: str,
        notes: list[str],
        since: "Moments | None" = None,
    ) -> None:
        """`what` is "release", "due", "from" or "to". A "to" has `since` in the cell before it."""
        assert calendar
        moments = {at: self._dated(at, calendar, what, notes) for at in self._found}
        if whole := self._whole_days(what, since):
            notes.append(f"under {what!r}, a date without a time of day counts to that day's end")
        times = calendar.times([own + timedelta(at in whole) for at, own in moments.items()])
        if what != "due" and (early := np.count_nonzero(times < 0)):
            notes.append(f"under {what!r}, {early} moment(s) lie before the begin, and count as 0")
        for at, moment in moments.items():
            if calendar.has_date and moment.year < calendar.begin.year - 1:
                notes.append(
                    f"warning: {self._place(at)} is read as {moment}, long before the begin"
                )
                break
        values[list(moments)] = times if what == "due" else np.maximum(times, 0)

    def _dated(self, at: int, calendar: Calendar, what: str, notes: list[str]) -> Any:
        if not isinstance(moment := self._found[at], time):
            return moment
        notes.append(f"under {what!r}, a cell such as 8:30 is a time of day")
        if (dated := calendar.on_the_first_day(moment)) < calendar.begin:
            raise InputError(
                f"{self._place(at)}: {moment} lies before the begin, so its day is in doubt; write "
                "it with its date, or as a number"
            )
        return dated

    def _whole_days(self, what: str, since: "Moments | None") -> set[int]:
        """A spreadsheet does not tell a date from its midnight, so the other cells have to."""
        midnights = {at for at in self._found if self._is_midnight(at)}
        if what == "to" and since is not None:
            return {
                at for at in midnights if since._is_midnight(at - 1) or at - 1 not in since._found
            }
        if what == "due" and len(midnights) < len(self._found):
            return {at for at in midnights if not isinstance(self._found[at], datetime)}
        return midnights if what == "due" else set()

    def _is_midnight(self, at: int) -> bool:
        moment = self._found.get(at)
        return isinstance(moment, date) and getattr(moment, "time", time)() == time()
