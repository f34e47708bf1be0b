"""The method `milp`, with the search's schedule as the start of the tight formulation."""

from typing import Any

from bhfsp.heuristics import Search
from bhfsp.instances import (
    InputError,
    Instance,
    Problem,
    Timetable,
    best_timetable,
    check_milp_size,
    one_of,
)
from bhfsp.milp import (
    Model,
    build_model,
    check_available,
    choose_solver,
    solve_formulation,
    solve_users_model,
    tight_model,
)
from bhfsp.proof import load_bound
from bhfsp.solving import Budget, Outcome, Standing, Task, WarmStart, paper_seconds


def milp(
    task: Task,
    *,
    solver: str | None = None,
    formulation: str | None = None,
    start: WarmStart | None = None,
    model: Any = None,
) -> Outcome:
    """`model` is the paper's, from `bhfsp.milp.build_model`, with a user's changes."""
    default = "tight" if model is None else "paper"
    formulation = one_of(formulation or default, "the formulation", ("paper", "tight"))
    if formulation == "tight" and model is not None:
        raise InputError("a model from build_model has the paper's formulation, not the tight one")
    if start and model is not None:
        raise InputError(
            "a model from build_model takes no start, which might break your constraints: "
            "leave out start or model"
        )
    check_milp_size(task.problem)
    with task.budget.paused():
        solver = choose_solver(solver)
        check_available(solver)
    if formulation == "tight":
        timetable = _improve(task, solver, start)
    else:
        task.standing.forget_bound(solver)
        timetable = (
            _solve_papers(task, solver, start)
            if model is None
            else solve_users_model(task, solver, model)
        )
    return Outcome(timetable, chosen={"solver": solver, "formulation": formulation})


def model_to_export(instance: Instance, formulation: str, objective: str) -> Model:
    """The tight model is capped at a heuristic's value, so that it has an optimal solution."""
    if formulation == "paper":
        return build_model(instance, objective=objective)
    check_milp_size(problem := Problem.of(instance, objective))
    standing = Standing(bound=load_bound(problem))
    _search(Task(problem, Budget(iterations=1000), standing), 60, None)
    return tight_model(problem, instance.scale, standing.bound.ticks, standing.incumbent or 0)


def _solve_papers(task: Task, solver: str, start: WarmStart | None) -> Timetable | None:
    """A start is the answer too if the time ends before the solver has taken it."""
    first = start.timetable if start else None
    if first:
        task.found(first)
    return best_timetable(
        task.problem, first, solve_formulation(task, solver, tight=False, start=first)
    )


def _improve(task: Task, solver: str, start: WarmStart | None) -> Timetable | None:
    searched = _search(task, min(task.budget.remaining, paper_seconds(task.problem)) / 10, start)
    solved = None if task.standing.is_closed else solve_formulation(task, solver, tight=True)
    return best_timetable(task.problem, searched, solved)


def _search(task: Task, seconds: float, start: WarmStart | None) -> Timetable | None:
    searcher = Search(task, start)
    searcher.spend(seconds)
    return searcher.outcome().timetable
