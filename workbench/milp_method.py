"""The method `milp`, with the search's schedule as the start of the tight formulation."""

from typing import Any

from bhfsp.heuristics import Search
from bhfsp.instances import (
    InputError,
    Instance,
    Problem,
    Timetable,
    check_milp_size,
    in_unit,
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


def model_to_export(instance: Instance, formulation: str) -> Model:
    """The tight model is capped at a heuristic's makespan, so that it has an optimal solution."""
    if formulation == "paper":
        return build_model(instance)
    check_milp_size(problem := Problem.of(instance))
    standing = Standing(bound=load_bound(problem))
    _search(Task(problem, Budget(iterations=1000), standing), 60, None)
    bounds = (in_unit(t or 0, instance.scale) for t in (standing.bound.ticks, standing.incumbent))
    return tight_model(problem, instance.scale, next(bounds), next(bounds))


def _solve_papers(task: Task, solver: str, start: WarmStart | None) -> Timetable | None:
    """A start is the answer too if the time ends before the solver has taken it."""
    first = start.timetable if start else None
    if first:
        task.standing.found(first.makespan)
    return _shortest(first, solve_formulation(task, solver, tight=False, start=first))


def _improve(task: Task, solver: str, start: WarmStart | None) -> Timetable | None:
    searched = _search(task, min(task.budget.remaining, paper_seconds(task.problem)) / 10, start)
    solved = None if task.standing.is_closed else solve_formulation(task, solver, tight=True)
    return _shortest(searched, solved)


def _shortest(*timetables: Timetable | None) -> Timetable | None:
    return min(filter(None, timetables), key=lambda timetable: timetable.makespan, default=None)


def _search(task: Task, seconds: float, start: WarmStart | None) -> Timetable | None:
    searcher = Search(task, start)
    searcher.spend(seconds)
    return searcher.outcome().timetable
