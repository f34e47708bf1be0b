"""How far a solver's arithmetic is believed.

All depends on a model's `size`: its largest big-M, in the smallest steps that a time can take.
"""

import math

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.milp.features import Model
from bhfsp.milp.paper import paper_model
from bhfsp.milp.program import Program, compile_model
from bhfsp.solving import Task

# From the first size on, the solver's bound is lowered by size / EXACT_BELOW steps; from the
# second on, it is ignored.
EXACT_BELOW = 10**6
MEANINGLESS_FROM = 10**8

NOISE = 1e-3  # in steps: the error that `solver_tolerance` aims to stay below


def size_of(problem: Problem, model: Model, program: Program, scale: int) -> float:
    """In a sum, each job's error counts with its weight."""
    largest = max(model.U, np.abs(program.matrix.data).max(initial=1))
    overdue = -int(problem.objective.due.min(initial=0))
    return (largest * scale + overdue) * max(float(problem.objective.weights.sum()), 1)


def solver_tolerance(size: float) -> float:
    return min(max(NOISE / max(size, 1), 1e-9), 1e-6)


def safe_bound(steps: float, size: float, whole: bool) -> int:
    """A solver's bound as a valid one. It is rounded up only if the optimum is known as `whole`."""
    if size >= MEANINGLESS_FROM or steps <= 0:
        return 0
    rounded = math.ceil(steps - 0.25) if whole else math.floor(steps + NOISE / 10)
    return max(rounded - int(size // EXACT_BELOW), 0)


def least_sum_past_u(task: Task, model: Model, program: Program) -> float:
    """A bound on the sum, for the schedules of a user's model that are longer than U.

    The model as it was built needs none of those if U covers the horizon. Otherwise some job ends
    past U, or else the user's rows hold it on its last machine, which costs nothing.
    """
    problem, objective = task.problem, task.problem.objective
    longest = int(model.U * task.scale + NOISE)
    built = paper_model(problem, task.scale, model.U)
    own = compile_model(built, lambda: None)
    if longest >= problem.horizon and _are_equal(program, own):
        return math.inf
    alone = problem.release + problem.times.sum(axis=1)
    if _uses_of_last_departures(model, program) != _uses_of_last_departures(built, own):
        return objective.cost(alone)
    waits = np.maximum(longest - np.maximum(alone, objective.due), 0)
    return objective.cost(alone) + float((waits * objective.weights.astype(float)).min())


def _are_equal(one: Program, other: Program) -> bool:
    def numbers(program: Program) -> list[Array]:
        rows = program.matrix.data, program.matrix.indices, program.matrix.indptr
        return [*rows, *program.row_bounds(), program.lower, program.upper, program.integer]

    pairs = zip(numbers(one), numbers(other), strict=True)
    return not one.beyond_linear() and all(np.array_equal(*pair) for pair in pairs)


def _uses_of_last_departures(model: Model, program: Program) -> tuple[object, ...]:
    lasts = {id(model.D[place]) for place in dict(model.operations).items()}
    columns = [column for column, each in enumerate(program.variables) if id(each) in lasts]
    return (
        program.matrix[:, columns].nnz,
        program.lower[columns].any(),
        bool(program.beyond_linear()),
    )


def has_whole_optimum(program: Program, scale: int) -> bool:
    """Whether rounding all real variables down to whole steps keeps any solution feasible.

    It does if each row bounds one of them, or the difference of two, by a whole number of steps.
    """
    reals = program.matrix[:, ~program.integer]
    steps = (
        program.matrix[:, program.integer].data,
        *program.row_bounds(),
        program.lower,
        program.upper,
    )
    return bool(
        not program.beyond_linear()
        and np.isin(reals.data, (-1, 0, 1)).all()
        and all(((reals == sign).sum(axis=1) <= 1).all() for sign in (-1, 1))
        and all(_are_whole(numbers * scale) for numbers in steps)
    )


def _are_whole(numbers: Array) -> bool:
    return np.allclose(numbers, np.rint(numbers), rtol=1e-14, atol=1e-7)
