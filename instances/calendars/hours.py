"""The shop's working hours: a week of shifts, and holidays."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from bhfsp.instances.calendars.dates import read_dates
from bhfsp.instances.errors import InputError, quoted

DAY = 86_400
MAX_HOLIDAYS = 40_000
_DAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_CLOCK = r"([0-9]{1,2})(?:[:.]([0-5][0-9]))?"
_PART = re.compile(rf"(?:([a-z]+)(?:\s*[-–]\s*([a-z]+))?|{_CLOCK}\s*[-–]\s*{_CLOCK})[\s,;:+]*")

Shift = tuple[int, int, int]  # the weekday from Monday on, and two times as seconds from its start


def read_shifts(shifts: Any) -> tuple[Shift, ...]:
    """From text such as "Mon-Fri 6-14, 14:30-22; Sat 8-12". Hours without days are for all."""
    text = ("; ".join(map(str, shifts)) if isinstance(shifts, list | tuple) else str(shifts))[:5000]
    wrong = InputError(
        f'shifts must be as in "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 8-12", not {quoted(shifts)}'
    )
    text, at = text.strip().casefold(), 0
    found, days, has_hours = set[Shift](), list(range(7)), True
    while at < len(text):
        if not (part := _PART.match(text, at)):
            raise wrong
        at = part.end()
        if part[1]:
            first, last = (_weekday(word, wrong) for word in (part[1], part[2] or part[1]))
            named = [(first + step) % 7 for step in range((last - first) % 7 + 1)]
            days, has_hours = named if has_hours else days + named, False
            continue
        since, until = (int(part[n]) * 3600 + int(part[n + 1] or 0) * 60 for n in (3, 5))
        if since >= DAY or until > DAY:
            raise wrong
        found |= {(day, since, until + DAY * (until <= since)) for day in days}
        has_hours = True
    if not (found and has_hours):
        raise wrong
    return tuple(sorted(found))


def _weekday(word: str, wrong: InputError) -> int:
    for number, name in enumerate(_DAYS):
        if len(word) > 1 and name.startswith(word):
            return number
    raise wrong


def format_shifts(shifts: Iterable[Shift]) -> str:
    """As `read_shifts` takes them, with runs of like days drawn together."""
    hours = [list[str]() for _ in _DAYS]
    for day, *ends in shifts:
        ends = [end - DAY * (end > DAY) for end in ends]
        hours[day].append("-".join(f"{end // 3600:02}:{end // 60 % 60:02}" for end in ends))
    parts = []
    for day, own in enumerate(hours):
        if own and (day == 0 or own != hours[day - 1]):
            last = next((d - 1 for d in range(day, 7) if hours[d] != own), 6)
            names = "-".join(dict.fromkeys(_DAYS[d][:3].title() for d in (day, last)))
            parts.append(f"{names} {', '.join(own)}")
    return "; ".join(parts)


def read_holidays(holidays: Any) -> tuple[date, ...]:
    """From dates and ranges such as 2026-12-24..2026-12-26, as a list or with commas between."""
    entries = holidays if isinstance(holidays, Iterable) else [holidays]
    entries = re.split(r"[,;\n]", entries) if isinstance(entries, str) else entries
    texts = [text for entry in entries if (text := str(entry).strip())]
    cells = [text.split("..", 1)[end].strip() for text in texts for end in (0, -1)]
    dates = read_dates(cells, lambda _: "holidays")
    for index in sorted(set(range(len(cells))) - dates.keys()):
        raise InputError(
            f"holidays must be as in 2026-05-01,2026-12-24..2026-12-26, not {quoted(cells[index])}"
        )
    ends = [d.date() if isinstance(d, datetime) else d for _, d in sorted(dates.items())]
    days = set[date]()
    for text, first, last in zip(texts, ends[::2], ends[1::2], strict=True):
        if last < first:
            raise InputError(f"the holidays {quoted(text)} end before they begin")
        if len(days) + (last - first).days >= MAX_HOLIDAYS:
            raise InputError(f"the holidays are past the limit of {MAX_HOLIDAYS:,} days")
        days |= {first + timedelta(step) for step in range((last - first).days + 1)}
    return tuple(sorted(days))
