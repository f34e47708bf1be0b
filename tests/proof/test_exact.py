import logging
import math
import re
from itertools import permutations

import numpy as np
import pytest
from oracles import forward_makespan, optimum
from tasks import task_of

import bhfsp
from bhfsp.instances.problem import Problem
from bhfsp.proof.ends.stages import Ends
from bhfsp.proof.leaps.tree import Tree
from bhfsp.proof.load import load_bound
from bhfsp.proof.pairs import pair_bound, shortest_tour
from bhfsp.proof.prover import Prover


@pytest.mark.parametrize(
    ("size", "makespan"),
    [("8_2", 90), ("8_3", 156), ("8_4", 164), ("13_2", 165), ("13_4", 251), ("18_3", 277)],
)
def test_table3_optima_on_two_threads_from_no_schedule(size, makespan, caplog):
    task = task_of(bhfsp.read(f"table3:{size}"), threads=2)
    with caplog.at_level(logging.INFO, "bhfsp.progress"):
        Prover(task, 10**9).prove(math.inf)
    assert task.standing.incumbent == task.standing.bound.ticks == makespan
    assert size != "18_3" or re.search(r"trying 27\d: layer \d+/19, [\d,]+ wide", caplog.text)


def test_a_job_may_leap_past_another_in_an_instant():
    instance = bhfsp.Instance([[0, 5, 5, 0], [5, 0, 0, 5]], [1, 1, 1, 1])
    result = bhfsp.solve(instance, "exact")
    assert result.makespan == optimum(instance) == 10 < forward_makespan(instance, [1, 2])
    assert bhfsp.verify(instance, result.schedule).feasible


@pytest.mark.parametrize("seed", range(30))
def test_the_two_machine_tour_is_the_best_sequence(seed):
    instance = bhfsp.generate(6, 2, 1, seed=seed, min_time=0, max_time=3 + seed)
    best = min(forward_makespan(instance, order) for order in permutations(range(1, 7)))
    assert shortest_tour(*instance.ticks.T) == best


def test_the_pair_bound_sees_blocking():
    instance = bhfsp.Instance([[1, 9]] * 4 + [[33, 1]], [1, 1])
    assert (load_bound(Problem.of(instance)).ticks, pair_bound(Problem.of(instance)).ticks) == (
        38,
        62,
    )


@pytest.mark.parametrize(
    ("number", "load", "best"), [(6, 1124, 1141), (27, 1109, 1137), (99, 5782, 5792)]
)
def test_the_ends_prove_what_the_load_cannot(number, load, best):
    task = task_of(bhfsp.read(f"paper:{number}"))
    Ends(task).advance(3 * 10**6)
    assert load_bound(task.problem).ticks == load
    assert task.standing.bound == (best, "first and last jobs")


def test_stopped_early_it_has_a_schedule_and_a_valid_bound():
    result = bhfsp.solve(bhfsp.read("table3:18_4"), "exact", time_limit=0.3)
    assert 272 <= result.lower_bound <= 275 <= result.makespan


@pytest.mark.compiles
def test_a_table_grows_only_within_its_room_and_keeps_its_nodes():
    tree = Tree(task_of(bhfsp.read("table3:13_3")), False, np.array([231]), 10_000)
    [call] = tree.calls(1, 20_000, np.zeros(1, np.int64))
    call()
    size, nodes = (
        tree.table_bytes,
        {tuple(node) for bucket in tree.visited.buckets for node in bucket},
    )
    tree.grow(size)
    assert tree.table_bytes == size
    tree.grow(3 * size)
    kept = {tuple(node) for bucket in tree.visited.buckets for node in bucket if node.any()}
    assert tree.table_bytes == 3 * size
    assert kept <= nodes
    assert len(kept) > 0.9 * len(nodes)


def test_auto_stops_when_search_and_proof_meet():
    result = bhfsp.solve(bhfsp.read("table3:8_3"), iterations=10**6)
    assert (result.makespan, result.status, result.bound_source) == (
        156,
        "optimal",
        "branch and bound",
    )
    assert result.iterations < 10**6


def test_auto_is_repeatable():
    first, second = (bhfsp.solve(bhfsp.read("paper:14"), iterations=3000, threads=2) for _ in "12")
    assert (first.schedule, first.lower_bound) == (second.schedule, second.lower_bound)
