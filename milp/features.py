"""The rows that a real line adds to the paper's model, numbered on from its last."""

from collections.abc import Callable
from itertools import permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import FORBIDDEN_TIME, NO_DUE_DATE, Problem, in_unit, may_tie

Model = Any
Poll = Callable[[], None]


def job_pairs(model: Model, pairs: Any, stages: Any = None) -> list[tuple[int, int, int]]:
    """(j, k, s) for the `combinations` or `permutations` of two jobs that both visit s."""
    visited, stages = set(model.operations), list(model.stages if stages is None else stages)
    return [
        (j, k, s)
        for j, k in pairs(model.jobs, 2)
        for s in stages
        if (j, s) in visited and (k, s) in visited
    ]


def work_of(model: Model) -> dict[tuple[int, int], Any]:
    """Each operation's time: p, or where the machines differ, P."""
    return dict(model.p.items()) | (
        dict(model.P.items()) if hasattr(model, "allowed_machine_10") else {}
    )


def add_machine_times(model: Model, problem: Problem, scale: int) -> None:
    times = {
        (j, s): problem.features.machine_times[s - 1][j - 1].tolist()
        for j, s in model.operations
        if s - 1 in problem.features.machine_times
    }
    if not times:
        return

    @model.Expression(list(times))
    def P(_: Model, j: int, s: int) -> Any:
        """A job's time on the machine that it uses."""
        own = enumerate(times[j, s], 1)
        return sum(in_unit(max(time, 0), scale) * model.y[j, s, m] for m, time in own)

    uses = ((j, s, m, time) for (j, s), own in times.items() for m, time in enumerate(own, 1))

    @model.Constraint([(j, s, m) for j, s, m, time in uses if time == FORBIDDEN_TIME])
    def allowed_machine_10(_: Model, j: int, s: int, m: int) -> Any:
        """(10) A job keeps off a machine that it may not use."""
        return model.y[j, s, m] == 0


def add_setups(model: Model, problem: Problem, scale: int, stages: list[int], poll: Poll) -> None:
    """(11) The jobs of a machine form one chain, with a setup at each link. `stages` are from 0."""
    if not stages:
        return
    setups = {s + 1: (problem.job_setups(s) / scale).tolist() for s in sorted(stages)}
    operations = [(j, s) for j, s in model.operations if s in setups]
    visitors = {s: [j for j, own in operations if own == s] for s in setups}
    links, machines = job_pairs(model, permutations, setups), model.machines_of
    uses = [(j, s, m) for j, s in operations for m in machines[s]]
    model.x = x = pyo.Var(links, domain=pyo.Binary, doc="k is the next after j on a machine of s")
    model.first = first = pyo.Var(uses, domain=pyo.Binary, doc="j is the first on m at s")
    y, C, D, p = model.y, model.C, model.D, work_of(model)

    @model.Constraint(operations)
    def one_predecessor_11(_: Model, k: int, s: int) -> Any:
        links_in = sum(x[j, k, s] for j in visitors[s] if j != k)
        return links_in + sum(first[k, s, m] for m in machines[s]) == 1

    @model.Constraint([(j, s) for j, s in operations if len(visitors[s]) > 1])
    def one_successor_11(_: Model, j: int, s: int) -> Any:
        return sum(x[j, k, s] for k in visitors[s] if k != j) <= 1

    @model.Constraint([(s, m) for s in setups for m in machines[s] if visitors[s]])
    def one_first_job_11(_: Model, s: int, m: int) -> Any:
        return sum(first[j, s, m] for j in visitors[s]) <= 1

    @model.Constraint(uses)
    def first_on_own_machine_11(_: Model, j: int, s: int, m: int) -> Any:
        return first[j, s, m] <= y[j, s, m]

    @model.Constraint([(j, k, s, m) for j, k, s in links for m in machines[s]])
    def next_on_same_machine_11(_: Model, j: int, k: int, s: int, m: int) -> Any:
        poll()
        return x[j, k, s] + y[j, s, m] - y[k, s, m] <= 1

    @model.Constraint(links)
    def setup_11(_: Model, j: int, k: int, s: int) -> Any:
        gap = (setups[s][j - 1][k - 1] + model.U) * x[j, k, s] - model.U
        return C[k, s] >= D[j, s] + gap + p[k, s]

    @model.Constraint(operations)
    def first_setup_11(_: Model, j: int, s: int) -> Any:
        return C[j, s] >= setups[s][-1][j - 1] * sum(first[j, s, m] for m in machines[s]) + p[j, s]

    tying = {s for s in setups if may_tie(problem, s - 1)}
    counted = [(j, s) for j, s in operations if s in tying]
    model.turn = turn = pyo.Var(counted, bounds=(0, problem.num_jobs - 1), doc="rises along x")

    @model.Constraint([link for link in links if link[2] in tying])
    def no_loop_11(_: Model, j: int, k: int, s: int) -> Any:
        """Operations at one instant could otherwise follow each other in a ring."""
        return turn[k, s] >= turn[j, s] + 1 - problem.num_jobs * (1 - x[j, k, s])


def add_features(model: Model, problem: Problem, scale: int) -> None:
    """Those that concern one job at a time."""
    if problem.features.release is not None:
        _add_release(model, problem, scale)
    if problem.features.downtime:
        _add_downtime(model, problem, scale)
    if problem.objective.is_sum:
        _add_sum(model, problem, scale)


def _add_release(model: Model, problem: Problem, scale: int) -> None:
    p, first = work_of(model), dict(reversed(model.operations))

    @model.Constraint(model.jobs)
    def release_12(_: Model, j: int) -> Any:
        """(12) A job starts no earlier than its release."""
        return model.C[j, first[j]] >= in_unit(problem.release[j - 1], scale) + p[j, first[j]]


def _add_downtime(model: Model, problem: Problem, scale: int) -> None:
    """(13) Work on a machine ends by the start of its ith period, or starts after its end."""
    model.periods = periods = {
        (s + 1, m + 1, i): period
        for (s, m), rows in problem.features.downtime.items()
        for i, period in enumerate((rows / scale).tolist(), 1)
    }
    cases = [(j, *key) for key in periods for j in model.jobs if (j, key[0]) in model.operations]
    model.after = after = pyo.Var(cases, domain=pyo.Binary, doc="j works after the period")
    y, C, p = model.y, model.C, work_of(model)

    @model.Constraint(cases)
    def before_downtime_13(_: Model, j: int, s: int, m: int, i: int) -> Any:
        return C[j, s] <= periods[s, m, i][0] + model.U * (after[j, s, m, i] + 1 - y[j, s, m])

    @model.Constraint(cases)
    def after_downtime_13(_: Model, j: int, s: int, m: int, i: int) -> Any:
        return C[j, s] >= periods[s, m, i][1] * after[j, s, m, i] + p[j, s]


def _add_sum(model: Model, problem: Problem, scale: int) -> None:
    """(14) The objective is a weighted sum of how long the jobs take past a date."""
    objective, last = problem.objective, dict(model.operations)
    dated = np.flatnonzero(objective.due != NO_DUE_DATE).tolist()
    model.dates = dates = {j + 1: in_unit(objective.due[j], scale) for j in dated}
    model.weights = {j + 1: in_unit(objective.weights[j], objective.weight_scale) for j in dated}
    model.T = T = pyo.Var(list(dates), domain=pyo.NonNegativeReals, doc="tardiness or flow time")
    model.cost = pyo.Var(domain=pyo.NonNegativeReals, doc="the weighted sum of T")
    model.objective_1.set_value(model.cost)
    model.cost_14 = pyo.Constraint(expr=model.cost >= sum(model.weights[j] * T[j] for j in dates))

    @model.Constraint(list(dates))
    def past_date_14(_: Model, j: int) -> Any:
        return T[j] >= model.C[j, last[j]] - dates[j]
