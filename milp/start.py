"""A timetable as a MIP start: a solution that the solver has before it begins."""

import numpy as np

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.milp.paper import Model
from bhfsp.milp.program import Program
from bhfsp.milp.solution import Solution, earliest_timetable


def start_values(problem: Problem, model: Model, program: Program, start: Timetable) -> Array:
    """A value for each column of the paper's model of `problem`, in ticks.

    Only the start's machines and their orders count, so it may be in another unit. Its needless
    waits go, as they could take it past U.
    """
    orders = Solution(start.machine, start.moment[:, :-1], start.moment[:, 1:])
    timetable = earliest_timetable(problem, orders)
    assert timetable is not None, "the orders of a feasible timetable cannot deadlock"
    machine, moment = timetable.machine.tolist(), timetable.moment.tolist()

    def place(j: int, s: int) -> tuple[int, int]:
        return moment[j - 1][s - 1] + moment[j - 1][s], j

    for (j, s, m), uses in model.y.items():
        uses.value = int(machine[j - 1][s - 1] == m - 1)
    for (j, k, s), precedes in model.z.items():
        precedes.value = int(place(j, s) < place(k, s))
    for (j, s), time in model.p.items():
        model.C[j, s].value = moment[j - 1][s - 1] + time
        model.D[j, s].value = moment[j - 1][s]
    model.Cmax.value = timetable.makespan
    return np.array([variable.value for variable in program.variables], float)
