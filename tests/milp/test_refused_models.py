import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import bhfsp
from bhfsp.milp import build_model


@pytest.mark.parametrize(
    ("built", "solved"),
    [
        ({}, {"machines": [3, 3]}),
        ({"machines": [1, 2]}, {"machines": [2, 1]}),
        ({}, {"buffers": [1]}),
        ({"buffers": [1]}, {}),
        ({"buffers": [1]}, {"buffers": [2]}),
        ({}, {"times": [[5, 1], [5, 1], [5, 2]]}),
        ({}, {"times": [[5, 1]] * 2}),
        ({}, {"times": [[5, 1, 5], [1, 5, 1]], "machines": [1, 1, 1]}),
    ],
)
def test_a_model_of_another_line_is_refused(built, solved):
    line = {"times": [[5, 1]] * 3, "machines": [1, 1]}
    model = build_model(bhfsp.Instance(**line | built))
    with pytest.raises(bhfsp.InputError, match="built for other"):
        bhfsp.solve(bhfsp.Instance(**line | solved), "milp", model=model)


@pytest.mark.parametrize("other", ["model.lp", pyo.ConcreteModel()])
def test_a_model_from_elsewhere_is_refused(other):
    with pytest.raises(bhfsp.InputError, match="build_model"):
        bhfsp.solve(bhfsp.read("example:4x3"), "milp", model=other)


def add(name, component):
    return lambda model: model.add_component(name, component(model))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.objective_1.set_sense(pyo.maximize), "unbounded"),
        (lambda m: m.Cmax.setub(9), "infeasible"),
        (lambda m: (m.Cmax.setub(9), m.objective_1.set_sense(pyo.maximize)), "infeasible"),
        (lambda m: [m.y[1, 1, k].fix(0) for s, k in m.machines if s == 1], "infeasible"),
        (add("second", lambda m: pyo.Objective(expr=m.C[1, 1])), "2 active objectives"),
        (lambda m: m.rows.add(pyo.exp(m.Cmax) >= 3), r"rows\[1\] is neither linear"),
        (lambda m: m.rows.add(float("nan") * m.Cmax >= 3), "not finite"),
        (lambda m: m.C[1, 1].fix(None), "cannot be evaluated"),
        (add("x", lambda m: pyo.Var(domain=pyo.RangeSet(1, 9, 2))), "reals or integers"),
        (add("either", lambda m: Disjunction(expr=[[m.Cmax >= 1], [m.Cmax <= 3]])), "transform"),
    ],
)
def test_a_model_without_an_answer_gets_a_true_message(solve, model, change, message):
    change(model)
    with pytest.raises(bhfsp.InputError, match=message):
        solve(model)


def test_a_solution_past_the_limit_on_times_is_refused(solve):
    instance = bhfsp.Instance([[1]], [1])
    model = build_model(instance)
    model.C.setlb(1e16)
    with pytest.raises(bhfsp.InputError, match=r"the limit is 1e\+15"):
        solve(model, instance, time_limit=20)
