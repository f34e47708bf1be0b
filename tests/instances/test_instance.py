import csv
from decimal import Decimal

import numpy as np
import pytest

import bhfsp
from bhfsp import InputError, Instance
from bhfsp.instances.problem import Problem


@pytest.mark.parametrize(
    "times",
    [[[0.1, 0.2]], [[Decimal("0.1"), 0.3 - 0.1]], np.array([[0.1, 0.2]], np.float32)],
)
def test_decimal_times_are_exact(times):
    instance = Instance(times, [1, 1])
    assert (instance.ticks.tolist(), instance.scale) == ([[1, 2]], 10)
    assert bhfsp.decode(instance, [1]).makespan == 0.3


@pytest.mark.parametrize(
    ("times", "machines", "message"),
    [
        ([], [], "number of jobs"),
        ([1, 2], [1], "a row for each job"),
        ([[1, 2], [3]], [1, 1], "job 2 has 1 times"),
        ([[1, -2]], [1, 1], "job 1, stage 2.*negative"),
        ([[1], [float("nan")]], [1], "job 2, stage 1"),
        ([[1, "2"]], [1, 1], "job 1, stage 2.*not a number"),
        ([[1e-7]], [1], "6 decimals"),
        ([[9e14, 9e14]], [1, 1], "total time"),
        ([[1]], [0], "machines at stage 1"),
        ([[1]], [1.5], "machines at stage 1"),
        ([[1]], [1001], "limit is 1,000"),
        ([[1]], [1, 1], "machines has 2"),
        ([[1]] * 10_001, [1], "limit is 10,000"),
        ([[1] * 201], [1] * 201, "limit is 200"),
    ],
)
def test_bad_input_is_named(times, machines, message):
    with pytest.raises(InputError, match=message):
        Instance(times, machines)


def test_generators_begin_as_published():
    first = bhfsp.read("paper:1")
    assert first.times[0].tolist() == [95, 36, 5, 53, 52]
    assert (first.machines, first.ticks.sum()) == ((4, 4, 2, 4, 2), 5054)
    assert bhfsp.read("table3:8_2").times[:2].tolist() == [[19, 14], [12, 9]]
    totals = [bhfsp.read(f"table3:{j}_{s}").ticks.sum() for j in (8, 13, 18) for s in (2, 3, 4)]
    assert totals == [287, 637, 696, 594, 1075, 1414, 1011, 1398, 1669]


def test_all_paper_instances_match_their_checksums(field_data):
    from bhfsp.proof.load import load_bound

    rows = list(
        csv.DictReader((field_data / "reference/paper100.csv").read_text("utf-8").splitlines())
    )
    assert len(rows) == 100
    for row in rows:
        instance = bhfsp.read(row["instance"])
        assert " ".join(map(str, instance.machines)) == row["machines"]
        assert instance.ticks.sum() == int(row["total_time"])
        assert load_bound(Problem.of(instance)).ticks == int(row["load_bound"])


def test_random_instances_follow_their_seed():
    assert bhfsp.generate(9, 3, seed=4) == bhfsp.generate(9, 3, seed=4) != bhfsp.generate(9, 3)
    assert set(bhfsp.generate(50, 4, 2, min_time=3, max_time=5).ticks.flat) == {3, 4, 5}
