"""Zero times let jobs pass each other in an instant, which only the branching by events sees."""

import random

import pytest
from oracles import optimum
from trees import CASES, by_one_tree

import bhfsp


@pytest.mark.parametrize(
    ("times", "makespan"),
    [
        ([[0, 3, 1, 2], [2, 0, 0, 2], [0, 4, 0, 0], [4, 1, 4, 0]], 10),  # a job waits to be passed
        ([[3, 0, 0, 0, 3], [1, 2, 0, 3, 2], [0, 0, 0, 0, 0]], 9),  # an earlier node is no better
    ],
)
def test_known_hard_cases(times, makespan):
    instance = bhfsp.Instance(times, [1] * len(times[0]))
    assert by_one_tree(instance) == by_one_tree(instance, True) == optimum(instance) == makespan


@pytest.mark.parametrize("seed", range(2 * CASES))
def test_single_machines_and_half_zeros(seed):
    rng = random.Random(seed)
    jobs, stages = rng.randint(3, 4), rng.randint(3, 7)
    times = [[rng.choice([0, rng.randint(1, 4)]) for _ in range(stages)] for _ in range(jobs)]
    instance = bhfsp.Instance(times, [1] * stages)
    assert by_one_tree(instance) == by_one_tree(instance, True) == optimum(instance)
