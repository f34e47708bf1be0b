import math

import numpy as np
import pytest

from bhfsp.studies.protocol import make_protocol
from bhfsp.studies.reports.scores import Scores
from bhfsp.studies.reports.statistics import friedman, lsd_half_width
from bhfsp.studies.runs import Record


def test_lsd_of_a_worked_example():
    """The squared deviations add up to 161.2, so MSE = 8.06 and LSD = 2.086·√(2·8.06/5) = 3.745."""
    groups = [
        [7, 7, 15, 11, 9],
        [12, 17, 12, 18, 18],
        [14, 18, 18, 19, 19],
        [19, 25, 22, 19, 23],
        [7, 10, 11, 15, 11],
    ]
    assert 2 * lsd_half_width(np.array(groups).T) == pytest.approx(3.745, abs=0.001)
    assert lsd_half_width(np.ones((1, 3))) is None


def test_friedman_of_a_worked_example():
    """Rank sums 5, 7 and 12 give 12/(4·3·4)·218 − 48 = 6.5, with two degrees of freedom."""
    test = friedman(np.array([[1, 2, 9], [0, 5, 6], [3, 4, 8], [2, 1, 7]]))
    assert test.mean_ranks.tolist() == [1.25, 1.75, 3]
    assert (test.statistic, test.p_value) == pytest.approx((6.5, math.exp(-3.25)))
    ties = friedman(np.zeros((4, 3)))
    assert (ties.mean_ranks.tolist(), ties.p_value) == ([2, 2, 2], None)


def test_rpi_is_a_methods_mean_over_the_best_run_of_all():
    budget = {"cpu": None, "time_limit": 1, "iterations": None}
    protocol = make_protocol("custom", ["paper:1"], ["vig", "ga"], False, 2, 1, **budget)
    makespans = {("vig", 1): 100, ("vig", 2): 104, ("ga", 1): 110, ("ga", 2): 120}
    records = {
        run.key: Record("feasible", value=makespans[run.method, run.seed])
        for run in protocol.plan()
    }
    assert Scores(protocol, protocol.allowances[0], records).rpi.tolist() == [[2, 15]]
