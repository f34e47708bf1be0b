"""The method `milp`: build, solve, and believe the solver only as far as its arithmetic allows."""

import logging
import math
import time

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._errors import InputError
from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound
from bhfsp.milp._paper import Model, paper_model
from bhfsp.milp._rebuild import exact_schedule
from bhfsp.milp._solvers import run_solver
from bhfsp.milp._tight import tight_model

# Handing a model to a solver cannot be interrupted, and takes up to this many times its build.
_TRANSFER_FACTOR = 3

# Both limits are on U, counted in the smallest steps that a makespan can take. From the first
# on, the solver's bound is lowered by U / _EXACT_BELOW steps; from the second on, it is ignored.
_EXACT_BELOW = 10**6
_MEANINGLESS_FROM = 10**8


class _OutOfTime(Exception):
    pass


# Pyomo logs an error for any exception that passes through a rule.
logging.getLogger("pyomo.core").addFilter(lambda record: "_OutOfTime" not in record.getMessage())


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
            raise _OutOfTime

    if lower > upper:
        budget.proved(Bound(lower * step, budget.bound.source))
        return Outcome(None)
    try:
        model = (
            tight_model(reduced, lower, upper, poll) if tight else paper_model(reduced, None, poll)
        )
    except _OutOfTime:
        return Outcome(None)
    if tight:
        model.Cmax.domain = pyo.NonNegativeIntegers
    solved, steps = _solve(model, budget, solver, steps_per_unit=1)
    if tight:
        steps = min(steps, upper + 1 - upper // _EXACT_BELOW)
    if math.isfinite(steps):
        budget.proved(Bound(int(steps) * step, solver))
    return Outcome(exact_schedule(instance, model, keep_times=False) if solved else None)


def solve_users_model(instance: Instance, budget: Budget, solver: str, model: Model) -> Outcome:
    """A model from `build_model` that a user has added constraints to."""
    times = getattr(model, "p", None)
    if times is None or [times[index] for index in times] != instance.times.ravel().tolist():
        raise InputError("model must come from bhfsp.milp.build_model for this same instance")
    solved, ticks = _solve(model, budget, solver, steps_per_unit=instance.scale)
    if math.isinf(ticks):
        raise InputError("the model is infeasible: check the added constraints, and big_m")
    budget.proved(Bound(int(ticks), solver))
    return Outcome(exact_schedule(instance, model, keep_times=True) if solved else None)


def _solve(model: Model, budget: Budget, solver: str, steps_per_unit: int) -> tuple[bool, float]:
    """Whether the model holds a solution, and a safe lower bound in whole steps."""
    size = max(model.U * steps_per_unit, 1)
    tolerance = min(max(1e-3 / size, 1e-9), 1e-6)
    answer = run_solver(solver, model, budget, tolerance, gap=0.5 / steps_per_unit)
    if size >= _MEANINGLESS_FROM:
        return answer.solved, 0
    if math.isinf(answer.bound):
        return False, math.inf
    steps = math.ceil(answer.bound * steps_per_unit - 0.25) - size // _EXACT_BELOW
    return answer.solved, max(steps, 0)
