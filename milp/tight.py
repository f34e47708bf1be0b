"""A tighter formulation, for makespans within known bounds. docs/proofs.md argues its rows."""

from dataclasses import replace
from itertools import combinations, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import Problem, in_unit
from bhfsp.milp.paper import Model, Poll, add_orders, common_model


def tight_model(
    problem: Problem, scale: int, lower: float, upper: float, poll: Poll = lambda: None
) -> Model:
    """Admits an optimal schedule if the optimum is between `lower` and `upper`."""
    counts = problem.usable_machines.tolist()
    model = common_model(replace(problem, machines=tuple(counts)), scale, "tight")
    jobs, stages, z, C, D, p = model.jobs, model.stages, model.z, model.C, model.D, model.p
    done = problem.times.cumsum(axis=1)
    head, tail = (
        {(j, s): in_unit(ticks[j - 1, s - 1], scale) for j in jobs for s in stages}
        for ticks in (done - problem.times, done[:, -1:] - done)
    )
    model.U = upper
    model.Cmax.bounds = lower, upper
    for j, s in C:
        C[j, s].bounds = D[j, s].bounds = head[j, s] + p[j, s], upper - tail[j, s]
    add_orders(model, poll)

    @model.Constraint([(*pair, s) for pair in permutations(jobs, 2) for s in stages])
    def no_overlap_6(_: Model, j: int, k: int, s: int) -> Any:
        """(6) One row for all machines, with the least U that the time windows allow."""
        poll()
        slack = upper - tail[j, s] - head[k, s]
        return C[k, s] >= D[j, s] + p[k, s] - (1 - z[j, k, s]) * slack

    _break_symmetry(model, problem, counts)
    _add_loads(model, counts, head, tail)
    return model


def _break_symmetry(model: Model, problem: Problem, counts: list[int]) -> None:
    """Machines are alike, so a stage's nth longest job can be on one of the first n."""
    for s, count in enumerate(counts, 1):
        longest = np.argsort(-problem.times[:, s - 1], kind="stable") + 1
        for rank, m in combinations(range(1, count + 1), 2):
            model.y[int(longest[rank - 1]), s, m].setub(0)


def _add_loads(model: Model, counts: list[int], head: dict, tail: dict) -> None:
    """A machine waits for its first job's head, and is done its last job's tail before the end."""
    jobs, y, p = model.jobs, model.y, model.p
    model.ends = pyo.Set(initialize=["first", "last"])
    model.at_end = at_end = pyo.Var(model.ends, jobs, model.machines, bounds=(0, 1))

    def waits(s: int, m: int) -> Any:
        return sum(
            head[j, s] * at_end["first", j, s, m] + tail[j, s] * at_end["last", j, s, m]
            for j in jobs
        )

    @model.Constraint(model.ends, model.machines)
    def one_job_at_an_end(_: Model, end: str, s: int, m: int) -> Any:
        return sum(at_end[end, j, s, m] for j in jobs) == 1

    @model.Constraint(model.ends, jobs, model.machines)
    def end_on_own_machine(_: Model, end: str, j: int, s: int, m: int) -> Any:
        return at_end[end, j, s, m] <= y[j, s, m]

    @model.Constraint(model.machines)
    def machine_load(_: Model, s: int, m: int) -> Any:
        return sum(p[j, s] * y[j, s, m] for j in jobs) + waits(s, m) <= model.Cmax

    @model.Constraint(model.stages)
    def stage_load(_: Model, s: int) -> Any:
        """Counts blocked time too."""
        stays = sum(model.D[j, s] - model.C[j, s] + p[j, s] for j in jobs)
        machines = range(1, counts[s - 1] + 1)
        return stays + sum(waits(s, m) for m in machines) <= len(machines) * model.Cmax
