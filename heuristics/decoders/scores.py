"""One whole number that ranks schedules. Under the objective makespan, it is the makespan.

Under a sum it is the sum's value, with the makespan in the bits below to break ties. Kernels know
only scores, and call them makespans.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import inline

WORST = 2**52  # above every score, and small enough to multiply by a machine count


class Scoring(NamedTuple):
    shift: int = 0  # of a sum's value
    coarse: int = 0  # the makespan's lowest bits, if there is no room for them

    @staticmethod
    def of(problem: Problem) -> "Scoring":
        if not problem.objective.is_sum:
            return Scoring()
        wanted = problem.horizon.bit_length()
        shift = min(wanted, WORST.bit_length() - 2 - problem.worst_value.bit_length())
        return Scoring(shift, wanted - shift)


def score_of(problem: Problem, value: int, makespan: int) -> int:
    shift, coarse = Scoring.of(problem)
    return (
        value << shift | min(makespan, problem.horizon) >> coarse
        if problem.objective.is_sum
        else value
    )


class Dates(NamedTuple):
    """What the scalar decoders need to know of the jobs' dates."""

    release: Array
    due: Array  # empty under the makespan
    weights: Array
    overdue: int  # what the jobs cost by time 0, where `due` has those that were due before
    scoring: Scoring


def dates_of(problem: Problem) -> Dates:
    objective = problem.objective
    overdue = objective.cost(0 * objective.due) if objective.is_sum else 0
    due = np.maximum(objective.due, 0)
    return Dates(problem.release, due, objective.weights, overdue, Scoring.of(problem))


@inline
def cost_of(dates: Dates, job: int, completion: int) -> int:
    return dates.weights[job] * max(completion - dates.due[job], 0) if len(dates.due) else 0


@inline
def final_score(dates: Dates, cost: int, makespan: int) -> int:
    if not len(dates.due):
        return makespan
    return (dates.overdue + cost) << dates.scoring.shift | makespan >> dates.scoring.coarse
