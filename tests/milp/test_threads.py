import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import highspy
import pytest
from oracles import optimum

import bhfsp
from bhfsp.milp import run

pytestmark = pytest.mark.parametrize("solver", ["highs", "gurobi"])


def solve(instance, solver, **options):
    return bhfsp.solve(instance, "milp", solver=solver, formulation="paper", **options)


def test_overlapping_solves_each_find_their_optimum(solver, monkeypatch):
    instances = [bhfsp.generate(4, 3, 2, seed=seed) for seed in range(4)]
    together = threading.Barrier(len(instances), timeout=60)

    class Together(ThreadPoolExecutor):
        def submit(self, run):
            together.wait()
            return super().submit(run)

    monkeypatch.setattr(run, "ThreadPoolExecutor", Together)
    with ThreadPoolExecutor(len(instances)) as pool:
        futures = [
            pool.submit(solve, instance, solver, threads=1 + index % 2)
            for index, instance in enumerate(instances)
        ]
    results = [(future.result().status, future.result().makespan) for future in futures]
    assert results == [("optimal", optimum(instance)) for instance in instances]


def test_a_solve_in_the_background_neither_swallows_prints_nor_adds_any(solver, capfd):
    rounds = 0
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(solve, bhfsp.generate(14, 1, 3), solver, time_limit=1)
        while wait([future], 0.01).not_done:
            print("print", flush=True)
            os.write(1, b"write\n")
            print("error", file=sys.stderr)
            rounds += 1
    assert future.result().status != "optimal"
    assert capfd.readouterr() == ("print\nwrite\n" * rounds, "error\n" * rounds)


def test_a_programs_own_use_of_highs_is_not_disturbed(solver):
    own = highspy.Highs()
    own.silent()
    own.resetThreadScheduler(True)
    own.setOptionValue("threads", 3)
    x = own.addIntegral(lb=1.5)
    own.minimize(x)
    assert solve(bhfsp.read("example:4x3"), solver, threads=2).makespan == 10
    assert own.getThreadSchedulerNumThreads() == 3
    own.resetThreadScheduler(True)
