"""The paper's statistics. A matrix has a row for each instance and a column for each method."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from bhfsp.instances import Array


class Friedman(NamedTuple):
    mean_ranks: Array
    statistic: float | None
    p_value: float | None


def rpi(value: Array, best: Array) -> Array:
    """The relative percentage increase over the best value of any run, or over 1 if that is 0."""
    return 100 * (value - best) / np.where(best > 0, best, 1)


def lsd_half_width(matrix: Array) -> float | None:
    """Half of Fisher's least significant difference at 95%, from a one-way analysis of variance.

    Two means differ significantly exactly when their intervals of this half-width do not overlap.
    """
    instances, methods = matrix.shape
    if instances < 2:
        return None
    mean_square_error = matrix.var(axis=0, ddof=1).mean()
    quantile = stats.t.ppf(0.975, methods * (instances - 1))
    return float(quantile * np.sqrt(2 * mean_square_error / instances) / 2)


def friedman(matrix: Array) -> Friedman:
    """The test needs three methods and two instances, and something other than ties."""
    ranks = stats.rankdata(matrix, axis=1).mean(axis=0)
    if len(matrix) < 2 or matrix.shape[1] < 3 or not np.ptp(matrix, axis=1).any():
        return Friedman(ranks, None, None)
    test = stats.friedmanchisquare(*matrix.T)
    return Friedman(ranks, float(test.statistic), float(test.pvalue))
