"""Dates and clock times in cells that ask for a moment: a release, a due date, or downtime."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from bhfsp.files.sheets import Place, time_of_day
from bhfsp.instances import Array, Calendar, InputError, Moment, quoted, read_dates


class Moments:
    """Takes them out of these `cells`, which it empties, so that the rest can be read as numbers.

    Without a `begin`, a clock time is a duration from time 0, and stays.
    """

    def __init__(self, cells: list[Any], indices: Sequence[int], place: Place, begin: Any) -> None:
        dates = read_dates([cells[at] for at in indices], lambda own: place(indices[own]))
        self._found: dict[int, Moment] = {indices[own]: date for own, date in dates.items()}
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
        self, values: Array, calendar: Calendar | None, what: str, notes: list[str]
    ) -> None:
        """`what` is "release", "due", "from" or "to". For "due" and "to", a day counts whole."""
        assert calendar
        moments = list(self._found.values())
        for at, moment in self._found.items():
            if isinstance(moment, time) and moment < calendar.begin.time():
                raise InputError(
                    f"{self._place(at)}: {moment} lies before the begin, so its day is in doubt; "
                    "write it with its date, or as a number"
                )
        if what in ("due", "to"):
            moments = _to_the_end_of_days(moments, what, notes)
        times = calendar.times(moments)
        if what != "due" and (early := np.count_nonzero(times < 0)):
            notes.append(f"under {what!r}, {early} moment(s) lie before the begin, and count as 0")
        values[list(self._found)] = times if what == "due" else np.maximum(times, 0)


def _to_the_end_of_days(moments: list[Moment], what: str, notes: list[str]) -> list[Moment]:
    """A spreadsheet's date is a midnight, so that stands for a whole day only if all are."""
    if all(not isinstance(m, time) and getattr(m, "time", time)() == time() for m in moments):
        notes.append(f"under {what!r}, a date counts to the end of its day")
        return [moment + timedelta(1) for moment in moments if not isinstance(moment, time)]
    if any(not isinstance(moment, datetime | time) for moment in moments):
        notes.append(f"under {what!r}, a date without a time of day counts to the end of that day")
    return [m if isinstance(m, datetime | time) else m + timedelta(1) for m in moments]
