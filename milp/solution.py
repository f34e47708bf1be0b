"""From a solver's floating-point values to an exact timetable."""

from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.milp.features import Model, work_of


class Solution(NamedTuple):
    """Job × stage matrices of a solver's machines, from 0, and its times in the model's unit."""

    machine: Array
    start: Array
    departure: Array
    turn: Array  # rises along each machine


def read_solution(model: Model) -> Solution:
    shape = len(model.jobs), len(model.stages)
    machine, start, departure = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape)
    for (j, s, m), uses in model.y.items():
        if uses.value > 0.5:
            machine[j - 1, s - 1] = m - 1
    for (j, s), time in work_of(model).items():
        start[j - 1, s - 1] = model.C[j, s].value - pyo.value(time)
        departure[j - 1, s - 1] = model.D[j, s].value
    middle = start + departure
    for (j, s), turn in model.turn.items() if hasattr(model, "no_loop_11") else ():
        middle[j - 1, s - 1] = turn.value
    return Solution(machine, start, departure, turns_of(middle))


def turns_of(keys: Array, ties: Array | None = None) -> Array:
    """Job × stage: each job's place among all at the stage, by its key."""
    order = np.lexsort((0 * keys if ties is None else ties, keys), axis=0)
    return np.argsort(order, axis=0)


def earliest_timetable(
    problem: Problem, solution: Solution, not_before: Array | int = 0
) -> Timetable | None:
    """The earliest one with the solver's machines and orders, and no moment before `not_before`.
    None if the orders deadlock."""
    work, (first, then, stage) = problem.times_on(solution.machine), _links(problem, solution)
    heads = np.pad(work.cumsum(axis=1), ((0, 0), (1, 0)))
    moment = np.maximum(heads + problem.release[:, None], not_before)
    gap = _setups_before(problem, first, then, stage)
    # A machine is free at one of its job's later moments, or else at the end of its work.
    waits_apart = np.isin(onward := problem.following[first, stage], [*problem.features.unlimited])
    leaving, extra = np.where(waits_apart, stage, onward), waits_apart * work[first, stage] + gap
    periods = sum(map(len, problem.features.downtime.values()))

    # Longest paths by relaxation. With zero times the precedences can have harmless cycles.
    for _ in range((moment.size + 1) * (1 + periods)):
        moment = np.maximum.accumulate(moment - heads, axis=1) + heads
        least = np.where(first < 0, gap, moment[first, leaving] + extra)
        late = least > moment[then, stage]
        moment[then[late], stage[late]] = least[late]
        if not (_avoid_downtime(problem, solution.machine, moment, work) or late.any()):
            moment[:, :-1] = np.where(problem.visits, moment[:, :-1], moment[:, -1:])
            moment = np.minimum.accumulate(moment[:, ::-1], axis=1)[:, ::-1]
            return Timetable(solution.machine, moment, solution.turn)
        if moment.max() > 2**61:
            break
    return None


def _links(problem: Problem, solution: Solution) -> tuple[Array, Array, Array]:
    """For each operation: the job before it on its machine or −1, its own job, and its stage."""
    job, stage = np.nonzero(problem.visits)
    machine = solution.machine[job, stage]
    order = np.lexsort((solution.turn[job, stage], machine, stage))
    job, stage, machine = job[order], stage[order], machine[order]
    follows = (np.diff(stage) == 0) & (np.diff(machine) == 0)
    return np.append(-1, np.where(follows, job[:-1], -1)), job, stage


def _setups_before(problem: Problem, first: Array, then: Array, stage: Array) -> Array:
    gap = np.zeros(len(stage), np.int64)
    for own in problem.features.setups:
        here = stage == own
        gap[here] = problem.job_setups(own)[first[here], then[here]]
    return gap


def _avoid_downtime(problem: Problem, machine: Array, moment: Array, work: Array) -> bool:
    """Puts work that meets a period behind it. False if there was none."""
    moved = False
    for (stage, down), periods in problem.features.downtime.items():
        jobs = np.flatnonzero(problem.visits[:, stage] & (machine[:, stage] == down))
        start = moment[jobs, stage]
        since, until = periods[np.searchsorted(periods[:-1, 1], start, "right")].T
        meets = (start < until) & (start + work[jobs, stage] > since)
        moment[jobs[meets], stage], moved = until[meets], moved or meets.any()
    return moved
