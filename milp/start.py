"""A schedule as values of the model's variables: for a MIP start, and for the check by the MILP."""

from itertools import groupby, pairwise

import numpy as np
import pyomo.environ as pyo

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.milp.features import Model, work_of
from bhfsp.milp.program import Program
from bhfsp.milp.solution import Solution, earliest_timetable, turns_of

Queues = list[tuple[int, int, int]]  # (s, m, j), machine by machine in turn


def start_values(problem: Problem, model: Model, program: Program, start: Timetable) -> Array:
    """A value for each column of the paper's model of `problem`, in ticks.

    Only the start's machines and their orders count, so it may be in another unit. Its needless
    waits go, as they could take it past U.
    """
    turn = turns_of(start.moment[:, :-1] + start.departures(problem), start.turn)
    timetable = earliest_timetable(
        problem, Solution(start.machine, start.moment, start.moment, turn)
    )
    assert timetable is not None, "the orders of a feasible timetable cannot deadlock"
    machine = timetable.machine
    ends, departures = timetable.ends(problem), timetable.departures(problem)
    for (j, s, m), uses in model.y.items():
        uses.value = int(machine[j - 1, s - 1] == m - 1)
    middle = turns_of(timetable.moment[:, :-1] + departures, turn)
    for (j, k, s), precedes in model.z.items():
        precedes.value = int(middle[j - 1, s - 1] < middle[k - 1, s - 1])
    for j, s in model.operations:
        model.C[j, s].value = int(ends[j - 1, s - 1])
        model.D[j, s].value = int(departures[j - 1, s - 1])
    model.Cmax.value = timetable.makespan
    places = sorted((s, machine[j - 1, s - 1] + 1, turn[j - 1, s - 1], j) for j, s in model.C)
    derive_features(model, [(s, int(m), j) for s, m, _, j in places])
    return np.array([variable.value for variable in program.variables], float)


def derive_features(model: Model, queues: Queues) -> None:
    """Sets the variables of a real line's rows, from y, C and the machines' orders."""
    if hasattr(model, "x"):
        _derive_chains(model, queues)
    work = work_of(model)
    for (j, s, m, i), after in getattr(model, "after", {}).items():
        (since, until), end = model.periods[s, m, i], model.C[j, s].value or 0
        is_there = model.y[j, s, m].value > 0  # then it takes the side that it misses by less
        after.value = int(is_there and until - end + pyo.value(work[j, s]) < end - since)
    if hasattr(model, "cost"):
        for j, s in dict(model.operations).items():
            if j in model.dates:
                model.T[j].value = max((model.C[j, s].value or 0) - model.dates[j], 0)
        model.cost.value = sum(weight * model.T[j].value for j, weight in model.weights.items())


def _derive_chains(model: Model, queues: Queues) -> None:
    for variable in (*model.x.values(), *model.first.values(), *model.turn.values()):
        variable.value = 0
    for (s, m), queue in groupby(queues, key=lambda place: place[:2]):
        jobs = list(dict.fromkeys(j for *_, j in queue if (j, s, m) in model.first))
        for j in jobs[:1]:
            model.first[j, s, m].value = 1
        for turn, (j, k) in enumerate(pairwise(jobs), 1):
            model.x[j, k, s].value = 1
            if (k, s) in model.turn:
                model.turn[k, s].value = turn
