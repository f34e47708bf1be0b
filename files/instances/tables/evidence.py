"""What the numbers of a row or a column say about it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bhfsp.files.sheets import Row, rough_number, unit_named
from bhfsp.instances import Array

_SUMMARIES: dict[str, Any] = {
    "sum": np.ma.sum,
    "mean": np.ma.mean,
    "median": np.ma.median,
    "maximum": np.ma.max,
    "minimum": np.ma.min,
}


def rough_table(rows: Sequence[Row], columns: Sequence[int], decimal: str | None) -> Array:
    """With NaN for what is no number."""
    table = np.empty((len(rows), len(columns)))
    for at, column in enumerate(columns):
        table[:, at] = _rough([row.cell(column) for row in rows], decimal)
    return np.where(np.isfinite(table), table, np.nan)


def _rough(cells: list[Any], decimal: str | None) -> Any:
    with suppress(ValueError, TypeError, OverflowError):
        if decimal != ",":
            return np.array(cells, np.float64)
    return [np.nan if cell == "" else rough_number(cell, decimal) for cell in cells]


def is_summary(kind: str, values: Array, others: Array, factors: Array | None = None) -> bool:
    """Whether the values are the sum, or the like, of the rows of `others`. Any may be NaN.

    A sum may count each of `others` as many times as `factors` say.
    """
    given = ~np.isnan(values)
    if not (given.any() and len(others)):
        return False
    readings = [others] if factors is None or kind != "sum" else [others, others * factors]
    exact = (_SUMMARIES[kind](np.ma.masked_invalid(own[:, given]), axis=0) for own in readings)
    return any(_agree(values[given], own.filled(0), kind) for own in exact)


def _agree(values: Array, exact: Array, kind: str) -> bool:
    """Up to the decimals shown. 1,234 may have been taken for a decimal."""
    decimals = next((n for n in range(6) if np.allclose(values, values.round(n), 0, 1e-9)), 6)
    slack = 10.0**-decimals * (0.51 if kind == "mean" else 1.01 * (decimals > 1)) + 1e-6
    return bool((np.minimum(abs(values - exact), abs(1000 * values - exact)) <= slack).all())


def is_plainly_a_summary(values: Array, others: Array) -> str | None:
    """Whether the numbers alone say so, as they would hardly do by chance."""
    if min(others.shape) < 2 or np.isnan(values).any() or len(np.unique(others, axis=0)) < 2:
        return None
    if np.count_nonzero(values) < 2 or np.count_nonzero(np.nan_to_num(others).any(axis=1)) < 2:
        return None
    if is_summary("sum", values, others):
        return "sum"
    is_mean = len(values) > 2 and np.allclose(
        values, np.ma.masked_invalid(others).mean(0), 0, 0.006
    )
    return "mean" if is_mean else None


def are_counts(values: Array, least: int) -> bool:
    given = values[~np.isnan(values)]
    return bool(given.size and ((given >= least) & (given == np.rint(given))).all())


def has_units(rows: Sequence[Row], column: int) -> bool:
    """Whether its cells are units of time. Single letters may be sizes."""
    cells = {row.cell(column) for row in rows}
    return all(map(unit_named, cells)) and any(len(cell) > 1 for cell in cells)
