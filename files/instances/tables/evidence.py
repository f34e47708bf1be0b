"""What the numbers of a row or a column say about it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bhfsp.files.sheets import Row, rough_number
from bhfsp.instances import Array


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


def summary_of(values: Array, others: Array, factors: Array | None = None) -> str | None:
    """Whether the values are the sum, or the like, of the rows of `others`. Any may be NaN.

    A sum may count each of `others` as many times as `factors` say.
    """
    given = ~np.isnan(values)
    if not (given.any() and len(others)):
        return None
    values, others = values[given], np.ma.masked_invalid(others[:, given])
    guesses = [("sum", others.sum(axis=0)), ("mean", others.mean(axis=0))]
    if factors is not None:
        guesses.append(
            (
                "sum",
                (others * np.broadcast_to(factors, (len(others), len(given)))[:, given]).sum(
                    axis=0
                ),
            )
        )
    guesses += [("maximum", others.max(axis=0)), ("minimum", others.min(axis=0))]
    guesses.append(("median", np.ma.median(others, axis=0)))
    return next((kind for kind, own in guesses if _agree(values, own.filled(0), kind)), None)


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
    kind = summary_of(values, others)
    is_exact_mean = kind == "mean" and np.allclose(values, np.nanmean(others, axis=0), 0, 0.006)
    return kind if kind == "sum" or (is_exact_mean and len(values) > 2) else None


def are_counts(values: Array, least: int) -> bool:
    given = values[~np.isnan(values)]
    return bool(given.size and ((given >= least) & (given == np.rint(given))).all())
