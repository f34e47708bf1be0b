"""A tighter formulation, for values within known bounds. docs/proofs.md argues its rows."""

from dataclasses import replace
from itertools import combinations, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import NO_DUE_DATE, Array, Problem, in_unit, may_tie
from bhfsp.milp.features import Model, Poll, add_setups, job_pairs, work_of
from bhfsp.milp.paper import add_orders, common_model

Windows = dict[tuple[int, int], Any]


def tight_model(
    problem: Problem, scale: int, lower: int, upper: int, poll: Poll = lambda: None
) -> Model:
    """Admits an optimal schedule if the optimum, in ticks, is between `lower` and `upper`."""
    problem = replace(problem, machines=tuple(problem.usable_machines.tolist()))
    done = problem.times.cumsum(axis=1) + problem.release[:, None]
    ends, rest = _latest_ends(problem, done[:, -1], upper), done[:, -1:] - done
    model = common_model(problem, scale, "tight", in_unit(ends.max(), scale))
    z, C, D, p = model.z, model.C, model.D, work_of(model)
    head, tail, latest = (
        {(j, s): in_unit(ticks[j - 1, s - 1], scale) for j, s in model.operations}
        for ticks in (done - problem.times, rest, ends[:, None] - rest)
    )
    value = model.cost if problem.objective.is_sum else model.Cmax
    model.Cmax.setub(model.U)
    value.bounds = tuple(in_unit(t, scale * problem.objective.weight_scale) for t in (lower, upper))
    gaps = {s + 1: _least_gaps(problem, s) for s in problem.features.setups}
    for j, s in C:
        earliest = max(head[j, s], in_unit(gaps[s][-1, j - 1], scale) if s in gaps else 0)
        C[j, s].bounds = D[j, s].bounds = head[j, s] + model.p[j, s], latest[j, s]
        head[j, s] = earliest
    add_orders(model, poll)

    @model.Constraint(job_pairs(model, permutations))
    def no_overlap_6(_: Model, j: int, k: int, s: int) -> Any:
        """(6) One row for all machines, with the least U that the time windows allow."""
        poll()
        gap = in_unit(gaps[s][j - 1, k - 1], scale) if s in gaps else 0
        slack = latest[j, s] + gap - head[k, s]
        return C[k, s] >= D[j, s] + gap + p[k, s] - (1 - z[j, k, s]) * slack

    @model.Constraint([(j, s) for j, s in C if s in gaps])
    def least_start_11(_: Model, j: int, s: int) -> Any:
        return C[j, s] >= head[j, s] + p[j, s]

    add_setups(model, problem, scale, _stages_for_chains(problem, gaps), poll)
    _break_symmetry(model, problem)
    (_add_plain_loads if problem.is_plain else _add_loads)(model, head, tail)
    return model


def _latest_ends(problem: Problem, earliest: Array, upper: int) -> Array:
    """When each job is complete at the latest, if the value is at most `upper`."""
    objective = problem.objective
    if not objective.is_sum:
        return np.full(problem.num_jobs, upper)
    spare = max(upper - objective.cost(earliest), 0) // np.maximum(objective.weights, 1)
    counts = (objective.weights > 0) & (objective.due != NO_DUE_DATE)
    ends = np.where(counts, np.maximum(earliest, objective.due) + spare, problem.horizon)
    return np.minimum(ends, problem.horizon)


def _least_gaps(problem: Problem, stage: int) -> Array:
    """Like the setups by job, but the least time also by way of other jobs."""
    gaps = problem.job_setups(stage)
    for job in np.flatnonzero(problem.visits[:, stage]):
        gaps = np.minimum(gaps, gaps[:, job, None] + problem.times[job, stage] + gaps[job])
    return gaps


def _stages_for_chains(problem: Problem, gaps: dict[int, Array]) -> list[int]:
    """Elsewhere no job in between shortens a setup, and so (6) says it all."""
    stages = []
    for stage in problem.features.setups:
        jobs = np.flatnonzero(problem.visits[:, stage])
        is_shorter = gaps[stage + 1] < problem.job_setups(stage)
        np.fill_diagonal(is_shorter, False)
        if is_shorter[np.append(jobs, -1)][:, jobs].any() or may_tie(problem, stage):
            stages.append(stage)
    return stages


def _break_symmetry(model: Model, problem: Problem) -> None:
    """Where machines are alike, a stage's nth longest job can be on one of the first n."""
    for stage in np.flatnonzero(problem.are_alike).tolist():
        longest = np.argsort(-problem.times[:, stage], kind="stable")
        longest = (longest[problem.visits[longest, stage]] + 1).tolist()
        for rank, m in combinations(model.machines_of[stage + 1], 2):
            for j in longest[rank - 1 : rank]:
                model.y[j, stage + 1, m].setub(0)


def _add_loads(model: Model, head: Windows, tail: Windows) -> None:
    """A stage's stays lie between its least head and its least tail."""
    visitors = {s: [j for j in model.jobs if (j, s) in head] for s in model.stages}
    p, stages = work_of(model), [s for s in model.stages if visitors[s]]

    def room(s: int) -> Any:
        return model.Cmax - sum(min(ends[j, s] for j in visitors[s]) for ends in (head, tail))

    @model.Constraint([(s, m) for s, m in model.machines if visitors[s]])
    def machine_load(_: Model, s: int, m: int) -> Any:
        return sum(model.p[j, s] * model.y[j, s, m] for j in visitors[s]) <= room(s)

    @model.Constraint(stages)
    def stage_load(_: Model, s: int) -> Any:
        stays = sum(model.D[j, s] - model.C[j, s] + p[j, s] for j in visitors[s])
        return stays <= len(model.machines_of[s]) * room(s)


def _add_plain_loads(model: Model, head: Windows, tail: Windows) -> None:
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
        machines = model.machines_of[s]
        return stays + sum(waits(s, m) for m in machines) <= len(machines) * model.Cmax
