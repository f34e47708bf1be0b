import random
from itertools import permutations

import numpy as np
import pyomo.environ as pyo
import pytest
from oracles import optimum, tiny_instance
from pyomo.gdp import Disjunction

import bhfsp
from bhfsp.milp import build_model, users_model
from bhfsp.milp.solvers import run_solver

EXAMPLE = bhfsp.read("example:4x3")  # its optimum is 10


def claims(result):
    return result.makespan, result.lower_bound, result.status


def operation(result, job, stage):
    return next(each for each in result.schedule if (each.job, each.stage) == (job, stage))


def start(model, job, stage=1):
    return model.C[job, stage] - model.p[job, stage]


def set_objective(model, expression, sense=pyo.minimize):
    model.objective_1.deactivate()
    model.goal = pyo.Objective(expr=expression, sense=sense)


@pytest.mark.parametrize("factor", [1, 0.01])
def test_an_unchanged_model_proves_the_optimum(solve, factor):
    for seed in range(10):
        whole = tiny_instance(seed, 4, 3)
        instance = bhfsp.Instance((whole.times * factor).round(2), whole.machines)
        best = round(optimum(whole) * factor, 2)
        assert claims(solve(build_model(instance).clone(), instance)) == (best, best, "optimal")


def test_a_buffer_is_a_stage_of_the_model(solve):
    instance = bhfsp.Instance([[1, 9]] * 4 + [[33, 1]], [1, 1], buffers=[1])
    assert claims(solve(build_model(instance), instance)) == (53, 53, "optimal")


def test_departures_from_the_last_stage_are_kept_if_rows_need_them(solve, model):
    assert all(each.departure == each.end for each in solve(model).schedule if each.stage == 3)
    for j in model.jobs:
        model.rows.add(model.D[j, 3] >= model.C[j, 3] + 1)
    result = solve(model)
    assert all(each.departure >= each.end + 1 for each in result.schedule if each.stage == 3)
    best = optimum(bhfsp.Instance(EXAMPLE.times + np.array([0, 0, 1]), EXAMPLE.machines))
    assert claims(result) == (best, best, "optimal")


def test_the_variables_hold_the_schedule(solve, model):
    for each in solve(model).schedule:
        at = each.job, each.stage
        assert (model.C[at].value, model.D[at].value) == (each.end, each.departure)
        assert model.y[*at, each.machine].value == 1


@pytest.mark.parametrize(
    ("objective", "sense"),
    [
        (lambda m: 100 * m.Cmax + 7, pyo.minimize),
        (lambda m: m.Cmax / 1000, pyo.minimize),
        (lambda m: 5 - m.Cmax, pyo.maximize),
    ],
)
def test_a_scaled_makespan_is_still_the_makespan(solve, model, objective, sense):
    set_objective(model, objective(model), sense)
    assert claims(solve(model)) == (10, 10, "optimal")


def test_another_objective_is_met_and_bounds_nothing(solve):
    instance = bhfsp.Instance([[3], [1], [2]], [1])
    model = build_model(instance)
    set_objective(model, sum(model.C.values()))
    result = solve(model, instance)
    assert (result.schedule.end.tolist(), *claims(result)) == ([6, 1, 3], 6, 0, "feasible")


def test_an_objective_that_wants_a_late_departure_gets_it(solve):
    instance = bhfsp.Instance([[3], [4]], [2])
    model = build_model(instance)
    model.Cmax.setub(6)
    set_objective(model, model.D[1, 1] - model.C[1, 1], pyo.maximize)
    result = solve(model, instance)
    assert operation(result, 1, 1)[-2:] == (3, 6)
    assert result.lower_bound == 0


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.objective_1.deactivate(),
        lambda m: m.Cmax.fix(20),
        lambda m: m.Cmax.setlb(100),
        lambda m: [m.rows.add(m.Cmax >= m.D[j, 3] + 2) for j in m.jobs],
        lambda m: (m.Cmax.setub(20), m.objective_1.set_sense(pyo.maximize)),
        lambda m: m.makespan_9.deactivate(),
        lambda m: m.no_overlap_6.deactivate(),
        lambda m: m.assignment_2.deactivate(),
        lambda m: m.blocking_7.deactivate(),
        lambda m: pyo.TransformationFactory("core.relax_integer_vars").apply_to(m),
    ],
)
def test_no_change_gives_a_false_bound_or_schedule(solve, model, change):
    change(model)
    try:
        result = solve(model)
    except bhfsp.InputError as error:
        assert "not a schedule of this line" in str(error)
    else:
        assert result.lower_bound <= 10 <= result.makespan


def test_a_valid_cut_on_the_makespan_keeps_the_proof(solve, model):
    model.rows.add(model.Cmax >= 10)
    assert claims(solve(model)) == (10, 10, "optimal")


@pytest.mark.parametrize(
    "change", [lambda m, end: m.C[4, 1].fix(end), lambda m, end: m.C[4, 1].setlb(end)]
)
def test_a_fixed_or_bounded_time_holds(solve, model, change):
    change(model, 3 + model.p[4, 1])
    result = solve(model)
    assert (operation(result, 4, 1).start, *claims(result)) == (3, 13, 13, "optimal")


def test_a_parameter_may_change_between_solves(solve, model):
    model.release = pyo.Param(initialize=0, mutable=True)
    model.rows.add(start(model, 4) >= model.release)
    assert solve(model).makespan == 10
    model.release = 3
    assert solve(model).makespan == 13


@pytest.mark.parametrize("release", [3.01, 3.4, 3.6, 3.99])
def test_a_release_between_whole_times_is_met_and_not_called_optimal(solve, model, release):
    model.rows.add(start(model, 4) >= release)
    result = solve(model)
    assert (operation(result, 4, 1).start, *claims(result)) == (4, 14, 13, "feasible")


def test_setups_between_whole_times_are_met(solve):
    instance = bhfsp.Instance([[2]] * 4, [1])
    model = build_model(instance, big_m=20)
    model.rows = pyo.ConstraintList()
    for j, k in permutations(model.jobs, 2):
        model.rows.add(start(model, k) >= model.D[j, 1] + 0.4 - 20 * (1 - model.z[j, k, 1]))
    components = list(model.component_map())
    assert claims(solve(model, instance)) == (11, 9, "feasible")  # the model's optimum is 9.2
    assert list(model.component_map()) == components


def test_a_time_that_cannot_be_whole_gets_advice_that_works(solve, model):
    model.rows.add(start(model, 4) == 3.4)
    with pytest.raises(bhfsp.InputError, match=r"multiples of 1,.* such as 10"):
        solve(model)
    instance = bhfsp.Instance(EXAMPLE.times * 10, EXAMPLE.machines)
    model = build_model(instance)
    model.release = pyo.Constraint(expr=start(model, 4) == 34)
    assert claims(solve(model, instance)) == (134, 134, "optimal")


def test_a_solution_that_time_leaves_unrounded_is_explained(solve, model, monkeypatch, caplog):
    def run_and_spend(name, program, settings, task):
        answer = run_solver(name, program, settings, task)
        task.budget.time_limit = 0
        return answer

    monkeypatch.setattr(users_model, "run_solver", run_and_spend)
    model.rows.add(start(model, 4) == 3.4)
    assert claims(solve(model)) == (None, 13, "unknown")
    assert "the time ran out" in caplog.text


def test_random_rows_hold_in_the_schedule(solve):
    for seed in range(12):
        rng, instance = random.Random(seed), tiny_instance(seed, 4, 3)
        model, last = build_model(instance, big_m=200), instance.num_stages
        model.rows = pyo.ConstraintList()
        for j in model.jobs:
            model.rows.add(start(model, j) >= rng.choice([0, 1, 2.5, 10 / 3]))
            model.rows.add(model.D[j, last] >= model.C[j, last] + rng.choice([0, 0.3, 2]))
        result = solve(model, instance)
        for each in result.schedule:
            model.C[each.job, each.stage] = each.end
            model.D[each.job, each.stage] = each.departure
        assert all(row.slack() >= 0 for row in model.rows.values()), seed
        assert optimum(instance) <= result.lower_bound <= result.makespan, seed


def test_past_the_big_m_nothing_is_proven_and_the_advice_works(solve, caplog):
    instance = bhfsp.Instance([[1], [1]], [1])

    def solved(big_m):
        model = build_model(instance, big_m=big_m)
        model.release = pyo.Constraint(expr=start(model, 2) >= 10)
        return claims(solve(model, instance))

    assert solved(None) == (11, 2, "feasible")
    assert "big_m=11" in caplog.text
    caplog.clear()
    assert (solved(11), caplog.text) == ((11, 11, "optimal"), "")


def test_a_huge_big_m_in_a_users_row_voids_the_bound(solve, model):
    model.rows.add(start(model, 4) >= 3 - 1e9 * model.z[4, 1, 1])
    assert solve(model).lower_bound == 0


def test_a_transformed_disjunction_holds(solve, model):
    model.C.setub(25)
    model.either = Disjunction(expr=[[start(model, 4) >= 3], [start(model, 4) >= 5]])
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert claims(solve(model)) == (13, 13, "optimal")


def add_square(model):
    model.extra = pyo.Constraint(expr=start(model, 4) ** 2 >= 9)


def add_ordered_set(model):
    model.early = pyo.Var([1, 2], bounds=(0, 3))
    model.rows.add(model.early[1] == 1)
    model.rows.add(start(model, 4) >= 3 - model.early[2])
    model.extra = pyo.SOSConstraint(var=model.early, sos=1)


@pytest.mark.parametrize("change", [add_square, add_ordered_set])
def test_only_gurobi_takes_quadratic_rows_and_ordered_sets(model, change):
    change(model)
    with pytest.raises(bhfsp.InputError, match=r"extra is not linear.*gurobi"):
        bhfsp.solve(EXAMPLE, "milp", model=model, solver="highs")
    result = bhfsp.solve(EXAMPLE, "milp", model=model, solver="gurobi")
    assert (operation(result, 4, 1).start, *claims(result)) == (3, 13, 13, "optimal")


def test_without_time_nothing_is_claimed(solve, model):
    assert claims(solve(model, time_limit=1e-9)) == (None, 0, "unknown")
