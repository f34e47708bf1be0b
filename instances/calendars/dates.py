"""Dates as people and programs write them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from bhfsp.instances.errors import InputError, quoted

Moment = datetime | date | time

_CLOCK = r"(?:[ T,]+[0-9][0-9:.]*\s*(?:[AaPp][Mm])?\s*(?:Z|UTC|[+-][0-9:]+)?)?"
_YEAR_FIRST = re.compile(rf"[0-9]{{4}}([-/.])[0-9]{{1,2}}\1[0-9]{{1,2}}{_CLOCK}")
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2(?:[0-9]{{2}}){{1,2}}{_CLOCK}")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_NAMED = re.compile(
    rf"(?i)(?:[0-9]{{1,2}}[ -]{_MONTH}[ -](?:[0-9]{{2}}){{1,2}}|{_MONTH} [0-9]{{1,2}},? [0-9]{{4}})"
    + _CLOCK
)
_EAST_ASIAN = str.maketrans({"年": "-", "月": "-", "日": "", "년": "-", "월": "-", "일": ""})


def looks_dated(cell: Any) -> bool:
    """A spreadsheet shows a duration of a day or more as early 1900, which is no date."""
    if not isinstance(cell, str):
        return isinstance(cell, date) and cell.year > 1900
    text = cell.translate(_EAST_ASIAN) if not cell.isascii() else cell
    return any(form.fullmatch(text) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def read_dates(cells: Sequence[Any], place: Callable[[int], str]) -> dict[int, datetime | date]:
    """By their index, the cells that are dates. One without a time of day is a `date`.

    Whether 02/03/2026 has the day first is told by the other cells, and never guessed.
    """
    found: dict[int, datetime | date] = {}
    doubtful: dict[int, re.Match[str]] = {}
    for index, cell in enumerate(cells):
        if not looks_dated(cell):
            continue
        if not isinstance(cell, str):
            found[index] = cell
        elif year_last := _YEAR_LAST.fullmatch(cell):
            doubtful[index] = year_last
        else:
            found[index] = _parsed(cell.translate(_EAST_ASIAN), False, place, index)
    day_first = _has_day_first(doubtful, place)
    return found | {at: _parsed(text[0], day_first, place, at) for at, text in doubtful.items()}


def _has_day_first(dates: dict[int, re.Match[str]], place: Callable[[int], str]) -> bool:
    day_first = next((at for at, d in dates.items() if d[2] == "." or int(d[1]) > 12), None)
    month_first = next((at for at, d in dates.items() if int(d[3]) > 12), None)
    unequal = next((at for at, d in dates.items() if int(d[1]) != int(d[3])), None)
    if unequal is not None and (day_first is None) == (month_first is None):
        at = unequal if month_first is None else month_first
        raise InputError(
            f"{place(at)}: {quoted(dates[at][0])} may have the day or the month first; "
            "write the dates as in 2026-03-25"
        )
    return day_first is not None


def _parsed(text: str, day_first: bool, place: Callable[[int], str], index: int) -> datetime | date:
    if found := re.search(r"[ T](24|[0-9]{1,2}(?=\.))[.:]([0-9]{2})(?::00)?$", text):  # or 14.30
        day = _parsed(text[: found.start()].rstrip(" ,"), day_first, place, index)
        if int(found[2]) < 60 and (minutes := 60 * int(found[1]) + int(found[2])) <= 1440:
            return datetime.combine(day, time()) + timedelta(minutes=minutes)
    with suppress(ValueError):
        return datetime.fromisoformat(text) if len(text) > 10 else date.fromisoformat(text)
    from dateutil.parser import parse

    try:
        moment = parse(text, dayfirst=day_first)
    except (ValueError, OverflowError):
        raise InputError(f"{place(index)}: there is no date {quoted(text)}") from None
    return moment if re.search("(?i):|[ap]m", text) else moment.date()
