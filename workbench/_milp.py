"""The method `milp`, with the search's schedule as the start of the tight formulation."""

from typing import Any

from bhfsp.heuristics._search.start import Start
from bhfsp.instances._budget import Budget, Outcome, paper_seconds
from bhfsp.instances._buffers import with_buffer_stages
from bhfsp.instances._errors import InputError, one_of
from bhfsp.instances._instance import Instance
from bhfsp.instances._milp_size import check_milp_size
from bhfsp.milp._method import solve_formulation
from bhfsp.milp._paper import Model, build_model
from bhfsp.milp._solvers import check_available, choose_solver
from bhfsp.milp._tight import tight_model
from bhfsp.milp._users_model import solve_users_model
from bhfsp.proof._load import load_bound


def milp(
    instance: Instance,
    budget: Budget,
    *,
    solver: str | None = None,
    formulation: str | None = None,
    start: Start | None = None,
    model: Any = None,
) -> Outcome:
    """`model` is the paper's, from `bhfsp.milp.build_model`, with a user's changes."""
    default = "tight" if model is None else "paper"
    formulation = one_of(formulation or default, "the formulation", ("paper", "tight"))
    if formulation == "tight" and model is not None:
        raise InputError("a model from build_model has the paper's formulation, not the tight one")
    if formulation == "paper" and start:
        raise InputError("the paper's formulation starts cold; the tight one takes a start")
    check_milp_size(instance)
    with budget.paused():
        solver = choose_solver(solver)
        check_available(solver)
    budget.options.update(solver=solver, formulation=formulation)
    if formulation == "paper":
        budget.forget_bound(solver)
        if model is not None:
            return solve_users_model(instance, budget, solver, model)
        return solve_formulation(instance, budget, solver, tight=False)

    searched = _search(budget, min(budget.remaining / 10, paper_seconds(instance) / 10), start)
    if not budget.is_closed:
        solved = solve_formulation(instance, budget, solver, tight=True).schedule
        if solved and searched.schedule and solved.makespan < searched.schedule.makespan:
            return Outcome(solved)
    return Outcome(searched.schedule)


def model_to_export(instance: Instance, formulation: str) -> Model:
    """The tight model is capped at a heuristic's makespan, so that it has an optimal solution."""
    if formulation == "paper":
        return build_model(instance)
    check_milp_size(instance)
    instance = with_buffer_stages(instance)
    budget = Budget(instance, iterations=1000, bound=load_bound(instance))
    _search(budget, 60, None)
    bounds = map(instance._time, (budget.bound.ticks, budget.best or 0))
    return tight_model(instance, next(bounds), next(bounds), poll=lambda: None)


def _search(budget: Budget, seconds: float, start: Start | None) -> Outcome:
    with budget.paused():
        from bhfsp.heuristics._search.portfolio import Search

    searcher = Search(budget, start)
    searcher.spend(seconds * budget.threads * searcher.per_second)
    return searcher.outcome()
