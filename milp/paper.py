"""The MILP of Wang, Wang and Han (2023), Section 3.1. On a plain line, it is nothing more."""

from itertools import combinations, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import Array, Instance, Problem, check_milp_size, in_unit, non_negative
from bhfsp.milp.features import (
    Model,
    Poll,
    add_features,
    add_machine_times,
    add_setups,
    job_pairs,
    work_of,
)


def build_model(
    instance: Instance, *, big_m: float | None = None, objective: str = "makespan"
) -> Model:
    """The paper's model, in the instance's own unit, with all indices counting from 1.

    Each constraint's name ends in its number in the paper, or from 10 on in that of a feature.
    `big_m` is U, which the paper leaves open. It admits every schedule up to that makespan, and by
    default is the sum of all times, and of any setups and waits for releases and downtime.
    A buffer with a count of places is a stage of its own in the model.
    """
    if big_m is not None:
        non_negative(big_m, "big_m")
    return paper_model(Problem.of(instance, objective), instance.scale, big_m)


def paper_model(
    problem: Problem, scale: int, big_m: float | None, poll: Poll = lambda: None
) -> Model:
    """In the unit that has `scale` ticks. `poll` is called often, and may raise to give up."""
    U = in_unit(problem.horizon, scale) if big_m is None else big_m
    model = common_model(problem, scale, "paper", U)
    y, z, C, D, p = model.y, model.z, model.C, model.D, work_of(model)
    add_orders(model, poll)

    @model.Constraint(_on_each_machine(model, permutations))
    def no_overlap_6(_: Model, j: int, k: int, s: int, m: int) -> Any:
        """(6) A job starts on a machine only when the job before it has departed."""
        poll()
        return C[k, s] >= D[j, s] + p[k, s] + (y[j, s, m] + y[k, s, m] + z[j, k, s] - 3) * U

    add_setups(model, problem, scale, list(problem.features.setups), poll)
    return model


def add_orders(model: Model, poll: Poll) -> None:
    y, z = model.y, model.z

    @model.Constraint(job_pairs(model, combinations))
    def one_order_3(_: Model, j: int, k: int, s: int) -> Any:
        """(3) Two jobs do not both precede each other."""
        poll()
        return z[j, k, s] + z[k, j, s] <= 1

    @model.Constraint(_on_each_machine(model, combinations))
    def shared_machine_4(_: Model, j: int, k: int, s: int, m: int) -> Any:
        """(4) Of two jobs on one machine, one precedes the other."""
        poll()
        return z[j, k, s] + z[k, j, s] >= y[j, s, m] + y[k, s, m] - 1


def _on_each_machine(model: Model, pairs: Any) -> list[tuple[int, ...]]:
    return [(j, k, s, m) for j, k, s in job_pairs(model, pairs) for m in model.machines_of[s]]


def common_model(problem: Problem, scale: int, name: str, U: float) -> Model:
    """The variables, and the constraints that concern one job at a time."""
    check_milp_size(problem)
    model = pyo.ConcreteModel(name)
    model.built_for = problem
    model.jobs = jobs = pyo.RangeSet(problem.num_jobs)
    model.stages = stages = pyo.RangeSet(problem.num_stages)
    model.machines_of = machines = {s: range(1, n + 1) for s, n in enumerate(problem.machines, 1)}
    model.machines = pyo.Set(initialize=[(s, m) for s in stages for m in machines[s]])
    model.operations = operations = _places(problem.visits)
    times = (problem.times if scale == 1 else problem.times / scale).tolist()
    model.p = pyo.Param(operations, initialize=lambda _, j, s: times[j - 1][s - 1])
    model.U, following = U, problem.following + 1

    uses = [(j, s, m) for j, s in operations for m in machines[s]]
    model.y = y = pyo.Var(uses, domain=pyo.Binary, doc="j uses m at s")
    model.z = pyo.Var(job_pairs(model, permutations), domain=pyo.Binary, doc="j precedes k at s")
    model.C = C = pyo.Var(operations, domain=pyo.NonNegativeReals, doc="completion")
    model.D = D = pyo.Var(operations, domain=pyo.NonNegativeReals, doc="departure")
    model.Cmax = Cmax = pyo.Var(domain=pyo.NonNegativeReals, doc="makespan")
    add_machine_times(model, problem, scale)
    p, last = work_of(model), dict(operations)

    model.objective_1 = pyo.Objective(expr=Cmax, sense=pyo.minimize)

    @model.Constraint(operations)
    def assignment_2(_: Model, j: int, s: int) -> Any:
        """(2) A job uses one machine at each stage."""
        return sum(y[j, s, m] for m in machines[s]) == 1

    @model.Constraint(operations)
    def earliest_completion_5(_: Model, j: int, s: int) -> Any:
        """(5) No work is done before time 0."""
        return C[j, s] >= p[j, s]

    @model.Constraint([(j, s) for j, s in operations if s != last[j]])
    def blocking_7(_: Model, j: int, s: int) -> Any:
        """(7) A job starts at its next stage as it departs, or later from an unlimited buffer."""
        t = int(following[j - 1, s - 1])
        if t - 1 in problem.features.unlimited:
            return C[j, t] >= D[j, s] + p[j, t]
        return C[j, t] == D[j, s] + p[j, t]

    @model.Constraint(operations)
    def departure_8(_: Model, j: int, s: int) -> Any:
        """(8) A job departs no earlier than it is complete."""
        return D[j, s] >= C[j, s]

    @model.Constraint(jobs)
    def makespan_9(_: Model, j: int) -> Any:
        """(9) The makespan covers every departure from the last stage."""
        return Cmax >= D[j, last[j]]

    add_features(model, problem, scale)
    return model


def _places(visits: Array) -> list[tuple[int, int]]:
    return [(j, s) for j, s in (np.argwhere(visits) + 1).tolist()]
