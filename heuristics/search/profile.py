"""What the search reads off a problem, in place of parameters from its user."""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import WORST, Scoring, lane_bits, roomy_horizon, safe_makespan
from bhfsp.instances import Array, Problem

SHORT = 30  # jobs, up to which biases gain more than a beam does
LONG = 300  # jobs, from which on annealing can mend only the end of a sequence in its time
WEIGHT_SUM = 4096  # of all machines in a beam's score, give or take rounding


class Cooling(NamedTuple):
    """The temperatures at which an annealing begins and ends."""

    first: float
    last: float

    def scaled(self, factor: float) -> "Cooling":
        return Cooling(self.first * factor, self.last * factor)


# As multiples of a profile's temperature. All were fitted on random lines.
_HOT, _WARM, _ENDING = Cooling(0.4, 0.08), Cooling(0.17, 0.05), Cooling(0.3, 0.07)
_HOT_WHEN_REAL = Cooling(0.55, 0.05)


def machine_weights(problem: Problem) -> Array:
    """For each stage, what a tick counts that one of its machines loses."""
    return np.rint(WEIGHT_SUM * _stage_shares(problem) / problem.usable_machines).astype(np.int64)


def _stage_shares(problem: Problem) -> Array:
    """The busier a stage, the more its lost time counts."""
    loads = problem.times.sum(axis=0) / problem.usable_machines
    share = (loads / max(loads.max(), 1e-9)) ** (6 if problem.is_plain else 3) + 1e-9
    return share / share.sum()


class Profile:
    def __init__(self, problem: Problem, first_makespan: int) -> None:
        times, machines = problem.times, problem.usable_machines
        share, self.weights = _stage_shares(problem), machine_weights(problem)

        # How much the jobs differ sets the scale of what a move can gain or lose.
        deviations = np.abs(times - times.mean(axis=0)).mean(axis=0)
        busy = deviations[times.any(axis=0)]
        self.deviation = float(max(deviations @ share, busy.mean() / 2 if len(busy) else 0))
        self.temperature = self.deviation * float(share @ (1 / machines))
        if machines.max() == 1:  # a flow shop's batches offer far more moves to choose from
            self.temperature *= 0.6
        self.largest_bias = int(min(max(2, 1.2 * deviations.max()), 2**30))

        # The lanes must hold good makespans, with room for a beam's fillers and for a bias.
        room = 4 * int(times.max()) + self.largest_bias + 1
        self.horizon = first_makespan + first_makespan // 8 + room
        self.ceiling = min(2 ** lane_bits(self.horizon) - 1, WORST - 1) - self.largest_bias - 1

        if not problem.is_plain:
            self._suit_a_real_line(problem, first_makespan)

        hot, warm = _HOT if problem.is_plain else _HOT_WHEN_REAL, _WARM
        if problem.is_plain and machines.max() == 1:  # the good temperatures lie close together
            size = (problem.num_stages / 10) ** 0.6 * (100 / problem.num_jobs) ** 0.2
            hot, warm = Cooling(0.185, 0.07).scaled(size), Cooling(0.12, 0.05).scaled(size)
        self.hot, self.warm = hot.scaled(self.temperature), warm.scaled(self.temperature)
        self.ending = _ENDING.scaled(self.temperature)

        self.kinds = problem.kinds
        self.codes = np.random.PCG64(0).random_raw(self.kinds.max() + 1).view(np.int64)[self.kinds]

    def _suit_a_real_line(self, problem: Problem, first_makespan: int) -> None:
        features, objective = problem.features, problem.objective
        spread = [np.abs(m[:-1] - m[:-1].mean()).mean() for m in features.setups.values()]
        self.deviation = max(self.deviation, float(np.mean(spread)) if spread else 0, 0.5)
        self.temperature = max(
            self.temperature, self.deviation / problem.usable_machines.mean() / 2
        )
        if problem.usable_machines.max() > 1:  # one move may then change many choices of machines
            self.temperature *= 3 if problem.num_jobs <= SHORT else 1.5
        longest = min(first_makespan * (2 if objective.is_sum else 1), problem.horizon)
        self.horizon = roomy_horizon(problem, longest + 1, self.largest_bias)
        self.ceiling = WORST - 1 if objective.is_sum else safe_makespan(lane_bits(self.horizon))
        shift, coarse = Scoring.of(problem)
        self.ties = _WARM.scaled(self.temperature / 2**coarse)
        if objective.is_sum:
            self.temperature *= float(objective.weights.mean()) * problem.num_jobs / 8 * 2**shift
