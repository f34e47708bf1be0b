"""The method `milp` on one of our own formulations."""

import logging
import math
import time
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import Timetable
from bhfsp.milp.paper import paper_model
from bhfsp.milp.program import compile_model
from bhfsp.milp.run import OutOfTime, Settings, until_spent
from bhfsp.milp.solution import earliest_timetable, read_solution
from bhfsp.milp.solvers import run_solver
from bhfsp.milp.start import start_values
from bhfsp.milp.tight import tight_model
from bhfsp.milp.trust import safe_bound, size_of, solver_tolerance
from bhfsp.solving import Bound, Task

# Handing a model to a solver takes up to this many times its build.
_TRANSFER_FACTOR = 3

# Pyomo logs an error for any exception that passes through a rule.
logging.getLogger("pyomo.core").addFilter(lambda record: "OutOfTime" not in record.getMessage())


def solve_formulation(
    task: Task, solver: str, tight: bool, start: Timetable | None = None
) -> Timetable | None:
    """The paper's model starts from `start`, or else cold. The tight one takes none: it looks only
    for a value below the incumbent, and has proved that optimal if there is none."""
    problem, budget, standing = task.problem, task.budget, task.standing
    # The solver gets whole times without a common factor: the same problem, best conditioned.
    step = (int(np.gcd.reduce(problem.times, axis=None)) if problem.is_plain else 1) or 1
    objective, began = problem.objective._replace(weight_scale=1), time.perf_counter()
    reduced = replace(problem, times=problem.times // step, objective=objective)
    lower = -(-standing.bound.ticks // step)
    upper = reduced.worst_value if standing.incumbent is None else (standing.incumbent - 1) // step

    def poll() -> None:
        if budget.remaining <= _TRANSFER_FACTOR * (time.perf_counter() - began):
            raise OutOfTime

    if lower > upper:
        standing.proved(Bound(lower * step, standing.bound.source))
        return None
    try:
        if tight:
            model = tight_model(reduced, 1, lower, upper, poll)
            (model.cost if objective.is_sum else model.Cmax).domain = pyo.NonNegativeIntegers
        else:
            model = paper_model(reduced, 1, None, poll)
        program = compile_model(model, until_spent(budget))
    except OutOfTime:
        return None

    first = start and start_values(reduced, model, program, start)
    size = model.U if problem.is_plain else size_of(reduced, model, program, 1)
    settings = Settings(solver_tolerance(size), gap=0.5, proving=tight, start=first)
    values, bound = run_solver(solver, program, settings, task)
    if tight:
        bound = min(bound, upper + 1)
    if bound < math.inf:  # the paper's model has a solution, whatever the solver says
        standing.proved(Bound(safe_bound(bound, size, whole=True) * step, solver))
    if values is None:
        return None
    program.load(values)
    return earliest_timetable(problem, read_solution(model))
