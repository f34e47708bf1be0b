"""From a solver's floating-point values to an exact timetable."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.milp.paper import Model


class Solution(NamedTuple):
    """Job × stage matrices of a solver's machines, from 0, and its times in the model's unit."""

    machine: Array
    start: Array
    departure: Array


def read_solution(model: Model) -> Solution:
    shape = len(model.jobs), len(model.stages)
    machine, start, departure = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape)
    for (j, s, m), uses in model.y.items():
        if uses.value > 0.5:
            machine[j - 1, s - 1] = m - 1
    for (j, s), time in model.p.items():
        start[j - 1, s - 1] = model.C[j, s].value - time
        departure[j - 1, s - 1] = model.D[j, s].value
    return Solution(machine, start, departure)


def earliest_timetable(
    problem: Problem, solution: Solution, not_before: Array | int = 0
) -> Timetable | None:
    """The earliest one with the solver's machines and orders, and no moment before `not_before`.
    None if the orders deadlock."""
    first, then, stage = _successions(solution)
    heads = np.pad(problem.times.cumsum(axis=1), ((0, 0), (1, 0)))
    moment = np.maximum(heads, not_before)

    # Longest paths by relaxation. With zero times the precedences can have harmless cycles.
    for _ in range(moment.size + 1):
        moment = np.maximum.accumulate(moment - heads, axis=1) + heads
        late = moment[first, stage + 1] > moment[then, stage]
        if not late.any():
            return Timetable(solution.machine, moment)
        moment[then[late], stage[late]] = moment[first[late], stage[late] + 1]
        if moment.max() > 2**61:
            break
    return None


def _successions(solution: Solution) -> Array:
    """Three rows: a job, the next job on its machine, and the stage."""
    queues: dict[tuple[int, int], list[tuple[float, int]]] = {}
    middle = (solution.start + solution.departure).tolist()
    for (job, stage), machine in np.ndenumerate(solution.machine):
        queues.setdefault((stage, machine), []).append((middle[job][stage], job))
    successions = [
        (first, then, stage)
        for (stage, _), queue in queues.items()
        for (_, first), (_, then) in pairwise(sorted(queue))
    ]
    return np.array(successions, np.int64).reshape(-1, 3).T
