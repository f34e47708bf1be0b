"""Exact time. A tick is the finest decimal that an instance uses, and solvers count in ticks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bhfsp.instances.errors import InputError
from bhfsp.instances.limits import MAX_DECIMALS, MAX_TOTAL_TICKS

Array = np.ndarray[Any, Any]
Number = int | float

# Two decimals of 15 digits differ by more than this share; 0.1 + 0.2 and 0.3 differ by less.
_FLOAT_NOISE = 5e-16


def to_ticks(
    times: Array, place: Callable[[int, int], str], what: str = "time"
) -> tuple[Array, int]:
    """A matrix of times as integers, and the number of ticks in the user's unit.

    `place` names a row and column in the user's terms, for an error message.
    """

    def refuse(wrong: Array, reason: str) -> None:
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            time = plain(times[row, column])
            raise InputError(f"{place(row, column)}: the {what} {time} {reason}")

    refuse(~np.isfinite(times), "is not a finite number")
    refuse(times < 0, "is negative")
    refuse(times > MAX_TOTAL_TICKS, f"is past the limit on the total time, {MAX_TOTAL_TICKS:.0e}")
    for decimals in range(MAX_DECIMALS + 1):
        scaled = times * 10**decimals
        ticks = np.rint(scaled)
        inexact = np.abs(scaled - ticks) > _FLOAT_NOISE * scaled
        if not inexact.any():
            break
    refuse(inexact, f"is past the limit of {MAX_DECIMALS} decimals; round it")
    if ticks.sum() > MAX_TOTAL_TICKS:
        raise InputError(
            f"the total time is {times.sum():.6g}; with {decimals} decimals the limit is "
            f"{MAX_TOTAL_TICKS / 10**decimals:.0e}; use a larger unit or fewer decimals"
        )
    return np.ascontiguousarray(ticks, dtype=np.int64), 10**decimals


def in_unit(ticks: int, scale: int) -> Number:
    """A time as the user sees it."""
    return plain(int(ticks) / scale)


def plain(value: float) -> Number:
    """A time as users see it: 5 rather than 5.0."""
    value = float(value)
    return int(value) if value.is_integer() and abs(value) < 1e18 else value


def plain_list(values: Array) -> list[Number]:
    """`plain` for a whole column."""
    if (values == np.rint(values)).all() and (np.abs(values) < 1e18).all():
        return values.astype(np.int64).tolist()
    return [plain(value) for value in values.tolist()]
