"""Every proof against CP-SAT."""

import math
import random

import pytest
from oracles import mirror, optimum, tiny_instance
from tasks import task_of
from trees import CASES, by_one_tree, poor_makespan

import bhfsp
from bhfsp.instances.problem import Problem
from bhfsp.milp.formulations import solve_formulation
from bhfsp.proof import opening
from bhfsp.proof.ends import raise_by_ends
from bhfsp.proof.load import load_bound
from bhfsp.proof.nodes import can_leap
from bhfsp.proof.pairs import pair_bound
from bhfsp.proof.prover import Prover


def bounds(instance):
    by_ends, by_refuting = task_of(instance), task_of(instance, iterations=1)
    raise_by_ends(by_ends, poor_makespan(instance) + 1, math.inf)
    Prover(by_refuting, 10**6).raise_bound(0.002)
    return [
        load_bound(Problem.of(instance)),
        pair_bound(Problem.of(instance)),
        by_ends.standing.bound,
        by_refuting.standing.bound,
    ]


# In case 1717, a job could pass the last stage at one instant but not at the next.
@pytest.mark.parametrize("seed", sorted({*range(CASES), 1717}))
def test_trees_and_bounds(seed):
    instance = tiny_instance(seed, 6 + seed % 2)
    best = optimum(instance)
    assert by_one_tree(instance) == by_one_tree(instance, mirrored=True, threads=3) == best
    # With a cramped table, branching by events can take hours.
    cramped = 10**8 if can_leap(instance.ticks) and instance.num_jobs > 4 else 0
    assert by_one_tree(instance, limit=best, table_bytes=cramped) == best
    assert max(bound.ticks for bound in bounds(instance)) <= best
    result = bhfsp.solve(instance, "exact", threads=1 + seed % 2)
    assert (result.status, result.makespan) == ("optimal", best)


@pytest.mark.parametrize("seed", range(CASES if CASES > 120 else 30))
def test_formulations(seed):
    instance, solver = (
        tiny_instance(seed, 4 + (seed % 8 == 0), 3),
        ("highs", "gurobi")[seed % 3 == 0],
    )
    best = optimum(instance)
    for tight, start in (False, None), (True, None), (True, best + 1 + seed % 5), (True, best):
        task = task_of(instance, incumbent=start)
        timetable = solve_formulation(task, solver, tight)
        assert task.standing.bound.ticks == best
        assert timetable is None if start == best else timetable.makespan == best


@pytest.mark.parametrize("seed", range(CASES // 4))
def test_larger_optima_survive_what_should_not_matter(seed):
    rng = random.Random(seed)
    stages = rng.randint(2, 4)
    machines = [rng.randint(1, 3) for _ in range(stages)]
    instance = bhfsp.generate(
        rng.randint(8, 10), stages, machines, seed=seed, max_time=rng.choice([4, 40])
    )
    heuristic = bhfsp.solve(instance, "search", iterations=300, threads=1).makespan
    best = by_one_tree(instance, limit=heuristic, table_bytes=10**6)
    assert max(bound.ticks for bound in bounds(instance)) <= best
    shuffled = bhfsp.Instance(rng.sample(instance.ticks.tolist(), instance.num_jobs), machines)
    scaled = bhfsp.Instance(instance.ticks * 10**9, machines)
    assert by_one_tree(mirror(instance), limit=best + 1, table_bytes=10**6) == best
    assert by_one_tree(shuffled, limit=best + 1, table_bytes=20_000) == best
    assert by_one_tree(scaled, limit=best * 10**9, table_bytes=10**6) == best * 10**9


@pytest.mark.parametrize("seed", range(CASES // 3))
def test_buffers(seed):
    rng, line = random.Random(seed), tiny_instance(seed, 5, 3)
    buffers = [rng.randint(0, 2) for _ in line.machines[1:]]
    instance = bhfsp.Instance(line.times, line.machines, buffers=buffers)
    result = bhfsp.solve(instance, "exact", start=list(range(1, line.num_jobs + 1)))
    assert (result.status, result.makespan) == ("optimal", optimum(instance))
    assert by_one_tree(instance) == result.makespan


@pytest.mark.parametrize("seed", range(CASES // 6))
def test_an_opening_that_is_cut_short_proves_nothing(seed, monkeypatch):
    monkeypatch.setattr(opening, "_NODES_A_SET", 0)
    instance = bhfsp.generate(8, 3, [2, 2, 1 + seed % 2], seed=seed, max_time=20)
    task = task_of(instance)
    raise_by_ends(task, poor_makespan(instance), math.inf)
    assert task.standing.bound.ticks <= by_one_tree(instance)
