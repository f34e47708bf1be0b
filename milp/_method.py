"""The method `milp` on one of our own formulations."""

import logging
import math
import time

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound
from bhfsp.milp._paper import paper_model
from bhfsp.milp._program import compile_model
from bhfsp.milp._rebuild import earliest_timetable, read_solution
from bhfsp.milp._run import OutOfTime, Settings, until_spent
from bhfsp.milp._solvers import run_solver
from bhfsp.milp._tight import tight_model
from bhfsp.milp._trust import safe_bound, solver_tolerance

# Handing a model to a solver takes up to this many times its build.
_TRANSFER_FACTOR = 3

# Pyomo logs an error for any exception that passes through a rule.
logging.getLogger("pyomo.core").addFilter(lambda record: "OutOfTime" not in record.getMessage())


def solve_formulation(instance: Instance, budget: Budget, solver: str, tight: bool) -> Outcome:
    """The paper's model starts cold. The tight one looks only for a makespan below the budget's
    best, and has proved that optimal if there is none."""
    # The solver gets whole times without a common factor: the same problem, best conditioned.
    step = int(np.gcd.reduce(instance.ticks, axis=None)) or 1
    reduced, began = Instance(instance.ticks // step, instance.machines), time.perf_counter()
    lower = -(-budget.bound.ticks // step)
    upper = int(reduced.ticks.sum()) if budget.best is None else (budget.best - 1) // step

    def poll() -> None:
        if budget.remaining <= _TRANSFER_FACTOR * (time.perf_counter() - began):
            raise OutOfTime

    if lower > upper:
        budget.proved(Bound(lower * step, budget.bound.source))
        return Outcome(None)
    try:
        if tight:
            model = tight_model(reduced, lower, upper, poll)
            model.Cmax.domain = pyo.NonNegativeIntegers
        else:
            model = paper_model(reduced, None, poll)
        program = compile_model(model, until_spent(budget))
    except OutOfTime:
        return Outcome(None)

    settings = Settings(solver_tolerance(model.U), gap=0.5, proving=tight)
    values, bound = run_solver(solver, program, settings, budget)
    if tight:
        bound = min(bound, upper + 1)
    if bound < math.inf:  # the paper's model has a solution, whatever the solver says
        budget.proved(Bound(safe_bound(bound, model.U, whole=True) * step, solver))
    if values is None:
        return Outcome(None)
    program.load(values)
    timetable = earliest_timetable(instance, read_solution(model))
    return Outcome(None if timetable is None else timetable.schedule(instance))
