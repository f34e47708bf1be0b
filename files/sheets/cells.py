"""Numbers from cells, as people write them: decimal commas, grouped digits and durations."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bhfsp.instances import Array, InputError, one_of, quoted

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
DASH = "-"  # in a cell: not here
_DASHES = {DASH, "'-", "--", "\u2010", "\u2013", "\u2014", "\u2212", "\uff0d"}
UNITS = {"hours": 3600, "minutes": 60, "seconds": 1}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_PLAIN_SIGNS = {0x2212: "-"} | {ord(sign) + 0xFEE0: sign for sign in "0123456789.,-"}  # full width
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([., '\u2019\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?"
)
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")

Place = Callable[[int], str]


class Notation(NamedTuple):
    """What the user has said of a file's numbers."""

    decimal: str | None = None
    unit: str | None = None

    def checked(self) -> "Notation":
        decimal = self.decimal and _MARKS[one_of(self.decimal, "decimal", _MARKS)]
        return Notation(decimal, self.unit and one_of(self.unit, "unit", UNITS))


def read_numbers(
    cells: Sequence[Any], place: Place, notation: Notation, point_is_usual: bool
) -> tuple[Array, str | None]:
    """The cells' values, NaN for an empty one; and their unit, if they were durations."""
    kinds = set(map(type, cells))
    with suppress(ValueError, OverflowError):  # the usual cases, quickly
        if kinds <= {int, float} or (
            kinds == {str}
            and re.fullmatch(
                r"[0-9.]*" if point_is_usual and notation.decimal is None else "[0-9]*",
                "".join(cells),
            )
        ):
            values = np.array(cells, np.float64)
            if np.isfinite(values).all():
                return values, None

    values, seconds = np.full(len(cells), np.nan), {}
    mark = notation.decimal or _decimal_mark(cells, place, point_is_usual)
    for index, cell in enumerate(cells):
        if (duration := _seconds(cell, notation.unit, place, index)) is not None:
            seconds[index] = duration
        elif not (isinstance(cell, str) and not cell):
            values[index] = _number(cell, mark, strict=notation.decimal is not None)
            if not math.isfinite(values[index]):
                raise InputError(f"{place(index)}: {quoted(cell)} is not a number")
    if not seconds:
        return values, None
    if not notation.unit and (plain := np.flatnonzero(np.nan_to_num(values))).size:
        raise InputError(
            f"{place(next(iter(seconds)))} is a duration, but {place(plain[0])} is a plain "
            "number; give the plain numbers' unit with --unit hours, minutes or seconds"
        )
    lengths = np.array(list(seconds.values()))
    exact_in_minutes = (np.rint(lengths * 1e6) % 60 == 0).all()
    unit = notation.unit or ("minutes" if exact_in_minutes else "seconds")
    values[list(seconds)] = np.rint(lengths * 1e6) / (UNITS[unit] * 1e6)
    return values, unit


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell in _DASHES


def looks_numeric(cell: Any) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    return bool(_CLOCK.fullmatch(cell)) or math.isfinite(_number(cell, ".", strict=False))


def _decimal_mark(cells: Sequence[Any], place: Place, point_is_usual: bool) -> str:
    """The mark by which to read a number such as 1,234, going by the file's other numbers."""
    marks, doubtful = set[str](), dict[str, int]()
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and (found := re.findall("[.,]", cell)) and looks_numeric(cell):
            if _EITHER.fullmatch(cell):
                doubtful.setdefault(found[0], index)
            else:  # a mark that repeats groups digits
                marks.add(found[-1] if found.count(found[-1]) == 1 else ".,".replace(found[-1], ""))
    if len(marks) == 1:
        return marks.pop()
    if doubtful and (marks or "," in doubtful or not point_is_usual):
        index = min(doubtful.values())
        raise InputError(
            f"{place(index)}: {quoted(cells[index])} may have decimals or thousands; "
            "name the decimal mark with --decimal comma or --decimal point"
        )
    return "."


def _number(cell: Any, mark: str, strict: bool) -> float:
    """NaN for what is no number. Unless `strict`, 4.5 and 4,5 are both read by themselves."""
    if not isinstance(cell, str):
        with suppress(OverflowError, ValueError):
            if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
                return float(cell)
        return math.nan
    text = cell.translate(_PLAIN_SIGNS)
    if (grouped := _GROUPED.fullmatch(text)) and not (
        grouped[1] == mark and _EITHER.fullmatch(text)
    ):
        text = text.replace(grouped[1], "")
    if strict and ".,".replace(mark, "") in text:
        return math.nan
    text = text.replace(",", ".")
    return float(text) if NUMBER.fullmatch(text) else math.nan


def _seconds(cell: Any, unit: str | None, place: Place, index: int) -> float | None:
    if isinstance(cell, datetime.datetime):  # a time format on a day or more shows as early 1900
        return (
            (cell - datetime.datetime(1899, 12, 31)).total_seconds() if cell.year == 1900 else None
        )
    if isinstance(cell, datetime.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if not isinstance(cell, str) or not (clock := _CLOCK.fullmatch(cell)):
        return None
    if clock[3]:
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    if unit not in ("hours", "minutes"):
        raise InputError(
            f"{place(index)}: {quoted(cell)} may be hours and minutes, or minutes and seconds; "
            "name the first of the two with --unit hours or --unit minutes"
        )
    return (int(clock[1]) * 60 + int(clock[2])) * UNITS[unit] / 60
