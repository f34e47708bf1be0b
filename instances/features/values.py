"""A user's lists, numbers and names, checked. Each error names its place."""

from collections.abc import Callable, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from bhfsp.instances.errors import InputError, quoted
from bhfsp.instances.limits import MAX_NAME_LENGTH
from bhfsp.instances.ticks import Array, to_ticks


class Exact(NamedTuple):
    """Numbers with few decimals, and NaN for a None. `scale` makes them all whole."""

    values: Array
    scale: int

    def ticks(self, scale: int, missing: int = 0) -> Array:
        is_missing = np.isnan(self.values)
        whole = np.rint(np.where(is_missing, 0, self.values) * scale).astype(np.int64)
        return np.where(is_missing, missing, whole)


def is_list(value: Any) -> bool:
    is_other = isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", 1) == 0
    return hasattr(value, "__len__") and not is_other


def listed(values: Any, what: str, count: int, reason: str = "the times call for") -> list[Any]:
    if isinstance(values, str) or not hasattr(values, "__len__") or isinstance(values, Mapping):
        raise InputError(f"{what} must be a list of {count} values, not {quoted(values)}")
    if len(values) != count:
        raise InputError(f"{what} has {len(values)} values, but {reason} {count}")
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def exact(
    cells: Sequence[Any] | Array,
    place: Callable[[int], str],
    what: str = "time",
    may_lack: bool = False,
    may_be_negative: bool = False,
) -> Exact:
    """From a flat list of cells, of which some may be None if they `may_lack`."""
    lacking: Array | list[bool] = np.zeros(len(cells), bool)
    if not isinstance(cells, np.ndarray) and not set(map(type, cells)) <= {int, float}:
        lacking = [may_lack and cell is None for cell in cells]
        for index, cell in enumerate(cells):
            is_number = type(cell) in (int, float) or isinstance(cell, Real | Decimal)
            if not lacking[index] and (isinstance(cell, bool) or not is_number):
                raise InputError(f"{place(index)}: {quoted(cell)} is not a number")
    try:
        values = np.array(cells, np.float64)
    except OverflowError:
        raise InputError(f"a {what} is far past the limit on the total time") from None
    sizes = np.where(lacking, 0, np.abs(values) if may_be_negative else values)
    return Exact(values, to_ticks(sizes[None], lambda _, index: place(index), what)[1])


def names_of(names: Any, what: str, count: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    texts = tuple(map(str, listed(names, what, count)))
    for text in texts:
        if len(text) > MAX_NAME_LENGTH:
            raise InputError(
                f"the name {quoted(text)} is past the limit of {MAX_NAME_LENGTH} characters"
            )
        if any(character < " " or "\ud800" <= character <= "\udfff" for character in text):
            raise InputError(f"the name {quoted(text)} has a control character; remove it")
    return texts
