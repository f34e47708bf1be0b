"""Numbers from cells, as people write them: decimal commas, grouped digits and durations."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files.sheets.durations import amounts_of, clock_of
from bhfsp.instances import (
    MAX_DECIMALS,
    UNITS,
    Array,
    InputError,
    looks_dated,
    one_of,
    plain,
    quoted,
)

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
DASH = "-"  # in a cell: not here
_DASHES = {DASH, "'-", "--", "\u2010", "\u2013", "\u2014", "\u2212", "\uff0d"}
UNSAVED = "#UNSAVED!"  # in place of a formula that has no saved value
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_PLAIN_SIGNS = {0x2212: "-"} | {ord(sign) + 0xFEE0: sign for sign in "0123456789.,-"}  # full width
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([., '\u2019\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?"
)
_CLOCK = "clock"  # in place of a unit

Place = Callable[[int], str]


class Notation(NamedTuple):
    """What the user has said of a file's numbers."""

    decimal: str | None = None
    unit: str | None = None

    def checked(self) -> "Notation":
        decimal = self.decimal and _MARKS[one_of(self.decimal, "decimal", _MARKS)]
        return Notation(decimal, self.unit and one_of(self.unit, "unit", UNITS))


def read_numbers(
    cells: Sequence[Any],
    place: Place,
    notation: Notation,
    point_is_usual: bool,
    units: Sequence[str | None] | None = None,
) -> tuple[Array, str | None]:
    """The cells' values, NaN for an empty one; and their unit, if the cells or `units` name any.

    `units` has, for each cell, the one that its heading gives. Mixed units are converted.
    """
    values, own = _plain_numbers(cells, notation, point_is_usual), dict[int, str]()
    if values is None:
        values = _mixed_numbers(cells, place, notation, point_is_usual, units, own)
    headed = set(units or ()) - {None}
    if not (own or headed):
        return values, None
    factors = np.array([UNITS.get(unit or "", 0) for unit in units or [None] * len(cells)], float)
    factors[list(own)] = [UNITS.get(unit, 1) for unit in own.values()]
    named = headed | set(own.values())
    only = named.pop() if len(named) == 1 and _CLOCK not in named else None
    if (bare := np.flatnonzero((factors == 0) & (np.nan_to_num(values) != 0))).size:
        if not (theirs := notation.unit or (headed and only)):
            raise InputError(
                f"{place(int(factors.argmax()))} is a duration, but {place(bare[0])} is a plain "
                "number; give the plain numbers' unit with --unit hours, minutes or seconds"
            )
        factors[bare] = UNITS[theirs]
    micros = np.rint(values * factors * 1e6)
    exact_in_minutes = (np.nan_to_num(micros) % 60 == 0).all()
    unit = notation.unit or only or ("minutes" if exact_in_minutes else "seconds")
    is_kept = (factors == UNITS[unit]) & (unit != "seconds")
    return np.where(is_kept, values, micros / (UNITS[unit] * 1e6)), unit


def _plain_numbers(cells: Sequence[Any], notation: Notation, point_is_usual: bool) -> Array | None:
    """The usual cases, quickly."""
    kinds = set(map(type, cells))
    digits = r"[0-9.]*" if point_is_usual and notation.decimal is None else "[0-9]*"
    with suppress(ValueError, OverflowError):
        if kinds <= {int, float} or (kinds == {str} and re.fullmatch(digits, "".join(cells))):
            values = np.array(cells, np.float64)
            return values if np.isfinite(values).all() else None
    return None


def _mixed_numbers(
    cells: Sequence[Any],
    place: Place,
    notation: Notation,
    point_is_usual: bool,
    units: Sequence[str | None] | None,
    own: dict[int, str],
) -> Array:
    """Fills `own` with the units that cells have themselves. A clock's value is in seconds."""
    amounts = {index: found for index, cell in enumerate(cells) if (found := amounts_of(cell))}
    bare = [amounts[at][-1][0] if at in amounts else cell for at, cell in enumerate(cells)]
    mark = notation.decimal or _decimal_mark(bare, place, point_is_usual)
    values, strict = np.full(len(cells), np.nan), notation.decimal is not None
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and not cell:
            continue
        if clock := clock_of(cell):
            first = (units and units[index]) or notation.unit
            if not clock[1] and first not in ("hours", "minutes"):
                raise InputError(
                    f"{place(index)}: {quoted(cell)} may be hours and minutes, or minutes and "
                    "seconds; name the first of the two with --unit hours or --unit minutes"
                )
            value, own[index] = clock[0] / (1 if clock[1] or first == "hours" else 60), _CLOCK
        elif parts := amounts.get(index):
            own[index] = parts[-1][1]
            value = sum(_number(n, mark, strict) * (UNITS[u] / UNITS[own[index]]) for n, u in parts)
        else:
            value = _number(cell, mark, strict)
        if not math.isfinite(value):
            raise InputError(f"{place(index)}: {_no_number(cell)}")
        values[index] = value
    return values


def _no_number(cell: Any) -> str:
    if cell == UNSAVED:
        return "its formula has no saved value; open the workbook in a spreadsheet and save it"
    return f"{quoted(cell)} is {'a date, ' * looks_dated(cell)}not a number"


def rough_number(cell: Any, mark: str | None = None) -> float:
    """For weighing evidence before the notation is known: NaN for what is no number."""
    if type(cell) is float:
        return cell
    if clock := clock_of(cell):
        return clock[0] / 60
    if parts := amounts_of(cell):
        return sum(_number(n, ",", False) * UNITS[unit] / 60 for n, unit in parts)
    return _number(cell, mark or ("." if "." in str(cell) else ","), strict=False)


def rounded(values: Array, place: Place, notes: list[str]) -> Array:
    """To the decimals that an instance may have. `place` takes a flat index."""
    near = np.round(values, MAX_DECIMALS)
    changed = np.flatnonzero((np.abs(near - values) > 1e-15 * np.abs(values)) & (near != 0))
    if changed.size:
        others = f", and so are {changed.size - 1:,} more" * (changed.size > 1)
        value = plain(near.flat[changed[0]])
        notes.append(f"{place(changed[0])} is rounded to {value}{others}")
    return np.where(near == 0, values, near)


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell in _DASHES


def looks_numeric(cell: Any) -> bool:
    if not isinstance(cell, str):
        return not isinstance(cell, bool)
    return math.isfinite(rough_number(cell))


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
