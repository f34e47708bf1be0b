"""The method `milp`."""

from typing import Any

from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._errors import one_of
from bhfsp.instances._instance import Instance
from bhfsp.instances._milp_size import check_milp_size
from bhfsp.milp._method import solve_paper, solve_users_model
from bhfsp.milp._solvers import check_available, choose_solver


def milp(
    instance: Instance,
    budget: Budget,
    *,
    solver: str | None = None,
    formulation: str = "paper",
    model: Any = None,
) -> Outcome:
    one_of(formulation, "the formulation", ("paper",))
    check_milp_size(instance)
    with budget.paused():
        solver = choose_solver(solver)
        check_available(solver)
    budget.options.update(solver=solver, formulation=formulation)
    budget.forget_bound(solver)
    if model is not None:
        return solve_users_model(instance, budget, solver, model)
    return solve_paper(instance, budget, solver)
