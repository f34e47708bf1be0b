"""What the search reads off a problem, in place of parameters from its user."""

import numpy as np

from bhfsp.heuristics.decoders import WORST, lane_bits
from bhfsp.instances import Problem

WEIGHT_SUM = 4096  # of all machines in a beam's score, give or take rounding


class Profile:
    def __init__(self, problem: Problem, first_makespan: int) -> None:
        times, machines = problem.times, problem.usable_machines

        # The busier a stage, the more its lost time counts.
        loads = times.sum(axis=0) / machines
        share = (loads / max(loads.max(), 1e-9)) ** 12 + 1e-9
        share /= share.sum()
        self.weights = np.rint(WEIGHT_SUM * share / machines).astype(np.int64)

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

        numbers: dict[bytes, int] = {}
        self.kinds = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in times])
        self.codes = np.random.PCG64(0).random_raw(len(numbers)).view(np.int64)[self.kinds]
