"""Under a sum, what beam search expects the jobs to cost that it has yet to place.

It goes by a guide, which is a good sequence. A waiting job costs what it does there, or more once
the beam has passed its place. Its work, and all time that the prefix has taken, also delay the
jobs behind that count.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import MAX_LANES
from bhfsp.heuristics.search.profile import WEIGHT_SUM
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import inline

_FINE = 16  # steps of a score in one of the sum


class Outlook(NamedTuple):
    """It is empty under the makespan."""

    weights: Array  # this and the next four go by job
    lateness: Array  # in the guide
    place: Array
    work: Array  # the time by which it takes the line on
    costs: Array  # at the present level
    clock: Array  # this and the next go by place: a typical completion
    pressure: Array  # what it costs to delay all that follows by a tick


def new_outlook(problem: Problem) -> Outlook:
    jobs = problem.num_jobs * problem.objective.is_sum
    weights = problem.objective.weights.astype(float)
    return Outlook(weights, np.zeros(jobs), np.zeros(jobs, np.int64), *np.zeros((4, jobs)))


def follow(outlook: Outlook, problem: Problem, sequence: Array, guide: Timetable) -> None:
    completions, due = (guide.ends(problem) * problem.visits).max(axis=1), problem.objective.due
    outlook.lateness[:], outlook.place[:] = completions - due, np.argsort(sequence)
    outlook.clock[:] = np.linspace(completions.min(), completions.max(), len(sequence))
    # A job that is nearly late counts in part.
    margin = max(problem.times.sum(axis=1).mean(), 1) / 2
    counts = (outlook.weights * np.clip(0.5 + outlook.lateness / margin, 0.02, 1))[sequence]
    outlook.pressure[:] = counts.sum() - counts.cumsum() + 0.3 * outlook.weights.mean()


@inline
def look_from(outlook: Outlook, level: int) -> None:
    for job in range(len(outlook.costs)):
        place = max(outlook.place[job], min(level + 1, len(outlook.costs) - 1))
        lateness = outlook.lateness[job] + outlook.clock[place] - outlook.clock[outlook.place[job]]
        own = outlook.weights[job] * max(lateness, 0.0)
        outlook.costs[job] = own + outlook.pressure[place] * outlook.work[job]


@inline
def cost_ahead(outlook: Outlook, waiting: Array) -> float:
    total = 0.0
    for job in waiting:
        total += outlook.costs[job]
    return total


@inline
def reprice(outlook: Outlook, level: int, ahead: float, jobs: Array, scores: Array) -> None:
    """Makes one score of each lane's weighted free times and its cost so far, which follow them."""
    for lane in range(len(jobs)):
        delay = outlook.pressure[level] * scores[lane] / WEIGHT_SUM
        total = scores[MAX_LANES + lane] + delay + ahead - outlook.costs[jobs[lane]]
        scores[lane] = int(min(_FINE * total, 2.0**62))
