"""The fair peer: CP-SAT with a cumulative constraint for each stage, and no machines at all."""

import math
import time
from typing import NamedTuple

from ortools.sat.python import cp_model

from bhfsp.instances.problem import Problem
from bhfsp.proof.load import load_bound


class PeerResult(NamedTuple):
    makespan: int | None
    status: str
    seconds: float
    lower_bound: int


def solve_cumulative(instance, time_limit, threads):
    """For whole, positive times without buffers. A stay runs from one start to the next."""
    began, model = time.perf_counter(), cp_model.CpModel()
    times, horizon = instance.ticks.tolist(), int(instance.ticks.sum())
    makespan = model.new_int_var(load_bound(Problem.of(instance)).ticks, horizon, "")
    stays = [[] for _ in instance.machines]
    for row in times:
        moments = [model.new_int_var(0, horizon, "") for _ in range(len(row) + 1)]
        for stage, work in enumerate(row):
            length = work if stage + 1 == len(row) else model.new_int_var(work, horizon, "")
            stays[stage].append(
                model.new_interval_var(moments[stage], length, moments[stage + 1], "")
            )
        model.add(makespan >= moments[-1])
    for intervals, machines in zip(stays, instance.machines, strict=True):
        model.add_cumulative(intervals, [1] * len(intervals), machines)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, threads
    status = solver.solve(model)
    found = (
        round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    )
    bound, seconds = math.ceil(solver.best_objective_bound - 1e-6), time.perf_counter() - began
    return PeerResult(found, solver.status_name(status).lower(), seconds, bound)
