# ruff: noqa: RUF001
"""Durations and units of time, as people write them."""

import datetime
import re
from typing import Any

from bhfsp.files.sheets.grid import keyword, keywords

_NAMES = {
    "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos "
    "secondi с сек секунд секунды 秒 초 sn saniye",
    "minutes": "min mins minute minutes minuten minutos minuti minuty minut мин минут минуты "
    "分 分钟 分鐘 분 dk dakika",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore hod godz uur "
    "ч час часы часов 小时 小時 時間 시간 saat",
    "days": "d day days tag tage jour jours dia dias giorni dni дн дни дней 天 日 일 gün",
}
_UNITS = {word: unit for unit, words in _NAMES.items() for word in keywords(words)}
_CLOCK_UNITS = {"hmm": "hours", "hhmm": "hours", "mss": "minutes", "mmss": "minutes"}
_IN_BRACKETS = r"\s*[(\[（]\s*(?:in )?([^\W\d]{1,9}(?::\w\w)?)\.?(?:\s*/\s*\w+\.?)?\s*[)\]）]"
_LONG = "mins?|minutes|minuten|secs?|seconds|hours|hrs|days|мин|сек"
_IN_A_HEADING = re.compile(rf"{_IN_BRACKETS}|(?:\s*[,/]\s*|\s+(?:in|en)\s+|_)((?i:{_LONG}))\.?$")
_LOOSELY = re.compile(rf"{_IN_BRACKETS}|[\s,/_]+((?i:{_LONG})|[hsчс])\.?$")
_CLOCK = re.compile(
    r"(?:([0-9]{1,6}) days?,? \+?)?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?"
)
_AMOUNT = r"([0-9]+(?:[.,][0-9]+)?)\s*([^\W\d_]{1,9})\.?\s*"
_AMOUNTS = re.compile(f"(?:{_AMOUNT}){{1,4}}")
_ISO = re.compile(r"P(?:([0-9.]+)D)?(?:T(?:([0-9.]+)H)?(?:([0-9.]+)M)?(?:([0-9.]+)S)?)?")


def unit_named(cell: Any) -> str | None:
    """The unit for which a cell such as `min` or `[h]` stands."""
    word = keyword(cell.strip("()[]").split("/")[0]) if isinstance(cell, str) else ""
    return _UNITS.get(word) or _CLOCK_UNITS.get(word)


def split_unit(heading: str, loosely: bool = False) -> tuple[str, str | None]:
    """`Cut (min)` as `Cut` and minutes. `Line (H)` and `Dry hours` have a unit only `loosely`."""
    for found in (_LOOSELY if loosely else _IN_A_HEADING).finditer(heading[:300]):
        word = found[1] or found[2]
        is_a_letter = len(word) == 1 and word.isupper() and not (loosely and word in "HS")
        if (unit := unit_named(word)) and not is_a_letter and word != "std":  # as in standard
            return (heading[: found.start()] + heading[found.end() :]).strip() or heading, unit
    return heading, None


def amounts_of(cell: Any) -> list[tuple[str, str]] | None:
    """`1 h 30 min` or `PT1H30M` as numbers, still in text, with their units."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if iso := _ISO.fullmatch(cell):
        units = "days", "hours", "minutes", "seconds"
        return [pair for pair in zip(iso.groups(), units, strict=True) if pair[0]] or None
    if not _AMOUNTS.fullmatch(cell):
        return None
    parts = re.findall(_AMOUNT, cell)
    # Alone, 4 m may be metres, and 3D a name.
    if len(parts) == 1 and len(parts[0][1]) == 1 and parts[0][1].isupper():
        return None
    words = ["min" if word == "m" and len(parts) > 1 else word for _, word in parts]
    found = [(n, unit) for (n, _), w in zip(parts, words, strict=True) if (unit := unit_named(w))]
    return found if len(found) == len(parts) else None


def clock_of(cell: Any) -> tuple[float, bool] | None:
    """The seconds of a cell such as 1:30:00, and whether they are sure.

    1:30 is given as hours and minutes, but may be minutes and seconds.
    """
    if isinstance(cell, datetime.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6, True
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds(), True
    if isinstance(cell, datetime.date) and cell.year == 1900:  # a time format on a day or more
        within = isinstance(cell, datetime.datetime) and clock_of(cell.time())
        return (cell.toordinal() - 693_595) * 86_400 + (within[0] if within else 0), True
    if not isinstance(cell, str) or not (clock := _CLOCK.fullmatch(cell)):
        return None
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds, bool(clock[1] or clock[4])


def time_of_day(cell: Any) -> datetime.time | None:
    """Of a cell such as 8:30 or 2:15 pm, where a moment is asked for."""
    if isinstance(cell, datetime.time):
        return cell
    if not isinstance(cell, str):
        return None
    half = re.fullmatch(r"(?i)([0-9:]+)\s*([ap])m", cell)
    if not (clock := clock_of(half[1] if half else cell)) or clock[0] >= 86_400 or "day" in cell:
        return None
    seconds = clock[0] % 43_200 + 43_200 * (half[2] in "pP") if half else clock[0]
    return (datetime.datetime.min + datetime.timedelta(seconds=seconds)).time()
