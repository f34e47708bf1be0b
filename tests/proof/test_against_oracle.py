"""Every proof against CP-SAT. BHFSP_PROOF_CASES=2000 runs the full check; CI runs its beginning."""

import math
import os
import random

import numpy as np
import pytest
from oracles import mirror, optimum, tiny_instance

import bhfsp
from bhfsp._portfolio import schedule_from_moments
from bhfsp.instances._budget import Budget
from bhfsp.milp._method import solve_formulation
from bhfsp.proof._ends import raise_by_ends
from bhfsp.proof._explore import NO_SUM_LIMIT
from bhfsp.proof._load import load_bound
from bhfsp.proof._nodes import can_leap
from bhfsp.proof._pairs import pair_bound
from bhfsp.proof._prover import Prover
from bhfsp.proof._tree import Tree

CASES = int(os.environ.get("BHFSP_PROOF_CASES", 120))


def poor_makespan(instance):
    return int(instance.ticks.sum())


def by_one_tree(instance, mirrored=False, limit=None, table_bytes=10**6, threads=1):
    """The optimum by one tree alone, with no schedule to start from. Its explorers take turns."""
    budget, stop = Budget(instance), np.zeros(1, np.int64)
    limit = np.array([poor_makespan(instance) if limit is None else limit, NO_SUM_LIMIT])
    tree = Tree(budget, mirrored, limit, table_bytes)
    while not tree.is_exhausted:
        for task in tree.tasks(threads, 300, stop):
            task()
    makespan, moments = tree.best()
    schedule = schedule_from_moments(budget, moments)
    assert bhfsp.verify(instance, schedule, milp=False).feasible
    assert schedule.makespan == makespan
    return makespan


def bounds(instance):
    by_ends, by_refuting = Budget(instance), Budget(instance, iterations=1)
    raise_by_ends(by_ends, poor_makespan(instance) + 1, math.inf)
    Prover(by_refuting, 10**6).raise_bound(0.002)
    return [load_bound(instance), pair_bound(instance), by_ends.bound, by_refuting.bound]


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
        budget = Budget(instance, best=start)
        schedule = solve_formulation(instance, budget, solver, tight).schedule
        assert budget.bound.ticks == best
        assert schedule is None if start == best else schedule.makespan == best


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
