"""Working time as real dates: when the plan begins, and when the shop works."""

from bhfsp.instances.calendars.calendar import CALENDAR_KEYWORDS, UNITS, Calendar, calendar_of
from bhfsp.instances.calendars.dates import Moment, looks_dated, read_dates

__all__ = [
    "CALENDAR_KEYWORDS",
    "UNITS",
    "Calendar",
    "Moment",
    "calendar_of",
    "looks_dated",
    "read_dates",
]
