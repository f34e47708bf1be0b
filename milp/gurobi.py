"""A program solved by Gurobi, which is optional: import this module only if it is installed."""

import math
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from bhfsp.instances import SolverUnavailableError
from bhfsp.milp.program import Program, Row
from bhfsp.milp.run import NO_OPTIMUM, NOTHING, Answer, Settings, run_watched, solver_seed
from bhfsp.solving import Task

_QUIET = {"OutputFlag": 0}


def licence() -> str:
    try:
        with gurobipy.Env(params=_QUIET) as env, gurobipy.Model(env=env) as probe:
            probe.addVars(2001)  # one more than the restricted licence allows
            probe.optimize()
    except gurobipy.GurobiError as error:
        return "restricted" if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED else "none"
    return "full"


def solve_on_gurobi(program: Program, settings: Settings, task: Task) -> Answer:
    try:
        # Threads must not share an environment, so each solve has its own.
        with gurobipy.Env(params=_QUIET) as env, gurobipy.Model(env=env) as native:
            _pass(native, program)
            if settings.start is not None:
                native.update()
                native.setAttr("Start", native.getVars(), settings.start.tolist())
            _configure(native.Params, settings, task)
            run_watched(native.optimize, native.terminate, task.budget)
            if native.Status == GRB.INTERRUPTED and task.budget.remaining:
                task.budget.interrupted = True  # Gurobi catches Ctrl-C itself
            return _answer(native)
    except gurobipy.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise SolverUnavailableError(
            "this model is too large for Gurobi's restricted licence: "
            "install a full licence, or use --solver highs"
        ) from None


def _configure(parameters: Any, settings: Settings, task: Task) -> None:
    parameters.TimeLimit = task.budget.remaining
    parameters.Threads = task.budget.threads
    parameters.Seed = solver_seed(task)
    parameters.IntFeasTol = parameters.FeasibilityTol = settings.tolerance
    parameters.IntegralityFocus = 1
    parameters.MIPGap = 0
    parameters.MIPGapAbs = settings.gap


def _pass(native: Any, program: Program) -> None:
    kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
    x = native.addMVar(len(kinds), lb=program.lower, ub=program.upper, vtype=kinds).tolist()

    def expression(row: Row) -> Any:
        linear = gurobipy.LinExpr(row.coefficients, [x[column] for column in row.columns])
        return sum((value * x[first] * x[second] for value, first, second in row.products), linear)

    native.setObjective(expression(program.objective), GRB.MINIMIZE)
    for row in program.rows:
        add = native.addQConstr if row.products else native.addLConstr
        for sense, side in _sides(row):
            add(expression(row), sense, side)
    for ordered in program.sets:
        native.addSOS(ordered.level, [x[column] for column in ordered.columns])


def _sides(row: Row) -> list[tuple[str, float]]:
    if row.lower == row.upper:
        return [(GRB.EQUAL, row.lower)]
    sides = (GRB.GREATER_EQUAL, row.lower), (GRB.LESS_EQUAL, row.upper)
    return [(sense, side) for sense, side in sides if math.isfinite(side)]


def _answer(native: Any) -> Answer:
    if native.Status in (GRB.INFEASIBLE, GRB.UNBOUNDED, GRB.INF_OR_UNBD):
        return NO_OPTIMUM
    values = np.array(native.getAttr("X", native.getVars())) if native.SolCount else None
    stopped = native.Status in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.INTERRUPTED)
    bound = getattr(native, "ObjBound", math.nan) if stopped else math.nan
    return Answer(values, bound if abs(bound) < GRB.INFINITY else NOTHING.bound)
