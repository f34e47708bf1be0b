import random
import sys

import highspy
import pyomo.environ as pyo
import pytest
from oracles import optimum, tiny_instance

import bhfsp
from bhfsp.instances.milp_size import milp_rows
from bhfsp.instances.problem import Problem
from bhfsp.milp import build_model, solvers

each_solver = pytest.mark.parametrize("solver", ["highs", "gurobi"])
each_formulation = pytest.mark.parametrize("formulation", ["paper", "tight"])


@each_solver
@each_formulation
def test_tiny_optima_equal_the_oracles(solver, formulation):
    for seed in range(25):
        instance = tiny_instance(seed, 5, 3)
        result = bhfsp.solve(
            instance, "milp", solver=solver, formulation=formulation, threads=1 + seed % 2
        )
        assert (result.status, result.makespan) == ("optimal", optimum(instance)), seed


@each_solver
@each_formulation
@pytest.mark.parametrize("base", [10**4, 10**6, 10**12])
@pytest.mark.long
def test_huge_times_give_no_false_optimum(solver, formulation, base):
    for seed in range(4):
        rng = random.Random(seed)
        instance = bhfsp.Instance(
            [[base + rng.randrange(100) for _ in range(3)] for _ in range(4)], [2, 1, 2]
        )
        result = bhfsp.solve(
            instance, "milp", solver=solver, formulation=formulation, time_limit=20
        )
        assert result.lower_bound <= optimum(instance)
        assert base > 10**6 or result.makespan is not None


@pytest.mark.parametrize(("places", "makespan"), [(0, 62), (1, 53), (2, 44), (3, 38)])
def test_blocking_differs_from_buffers(places, makespan):
    times, machines = [[1, 9]] * 4 + [[33, 1]], [1, 1]
    if places:
        times, machines = [[first, 0, second] for first, second in times], [1, places, 1]
    assert bhfsp.solve(bhfsp.Instance(times, machines), "milp").makespan == makespan


def test_decimals_and_common_factors_are_exact():
    instance = bhfsp.read("example:4x3")
    for factor, makespan in (0.000001, 0.00001), (10**9, 10**10):
        scaled = bhfsp.Instance(instance.times * factor, instance.machines)
        result = bhfsp.solve(scaled, "milp", formulation="paper")
        assert (result.makespan, result.status) == (makespan, "optimal")


def test_the_model_is_the_papers():
    instance = bhfsp.read("example:4x3")
    model = build_model(instance)
    numbers = [int(rows.name[-1]) for rows in model.component_objects(pyo.Constraint)]
    assert sorted(numbers) == [2, 3, 4, 5, 6, 7, 8, 9]
    assert model.nconstraints() == milp_rows(Problem.of(instance))


def test_a_researchers_constraint_holds_in_the_result():
    instance = bhfsp.read("example:4x3")
    model = build_model(instance)
    model.release = pyo.Constraint(expr=model.C[4, 1] >= 3 + model.p[4, 1])
    result = bhfsp.solve(instance, "milp", model=model)
    assert (result.makespan, result.status) == (13, "optimal")
    model.deadline = pyo.Constraint(expr=model.Cmax <= 12)
    with pytest.raises(bhfsp.InputError, match="infeasible"):
        bhfsp.solve(instance, "milp", model=model)


def test_a_cold_start_without_time_finds_nothing():
    result = bhfsp.solve(bhfsp.read("paper:21"), "milp", formulation="paper", time_limit=0.01)
    assert (result.status, result.schedule, result.lower_bound) == ("unknown", None, 0)


def test_a_missing_gurobi_is_one_sentence(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.setattr(solvers, "_gurobi_licence", solvers._gurobi_licence.__wrapped__)
    ran = cli("solve example:4x3 --method milp --solver gurobi")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "pip install gurobipy" in ran.err


@each_formulation
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_solves_to_the_optimum(cli, formulation, suffix):
    assert cli(f"export example:4x3 --formulation {formulation} -o model.{suffix}").status == 0
    highs = highspy.Highs()
    highs.resetGlobalScheduler(True)
    highs.readModel(f"model.{suffix}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(10)


@pytest.mark.parametrize("name", ["model.lp", "model.mps", "MODEL.LP"])
def test_an_export_warns_of_nothing(cli, caplog, name):
    assert cli(f"export example:4x3 -o {name}") == (0, "", "")
    assert caplog.text == ""
