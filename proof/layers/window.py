"""What the layers search: some neighbouring stages of a line, or all of them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bhfsp.instances import Array, Problem

MAX_JOBS_IN_A_SET = 62  # a set of jobs is one integer
MAX_CHOICES = 2**27  # of one step, which a link has to hold
_MAX_MACHINES = 256


@dataclass(frozen=True, eq=False)
class Window:
    """A job's work outside the window is a plain delay, as if there were machines for all.

    So the least makespan of a window is a lower bound on that of its line.
    """

    times: Array
    machines: tuple[int, ...]
    heads: Array  # no job starts before its head
    tails: Array  # and the makespan is at least its completion plus its tail

    @staticmethod
    def of(problem: Problem, begin: int, end: int) -> "Window":
        times, machines = problem.times, tuple(problem.usable_machines[begin:end].tolist())
        inside = times[:, begin:end]
        if end - begin == 1:  # a step needs a second stage to move a job to
            inside, machines = np.column_stack([inside, 0 * inside]), machines * 2
        return Window(inside, machines, times[:, :begin].sum(axis=1), times[:, end:].sum(axis=1))

    @cached_property
    def mirror(self) -> "Window":
        return Window(self.times[:, ::-1], self.machines[::-1], self.tails, self.heads)

    @property
    def is_partial(self) -> bool:
        return bool(self.heads.any() or self.tails.any())

    @property
    def fits_layers(self) -> bool:
        """A job with two zero times in a row can pass another in an instant, which no step does."""
        zero = self.times == 0
        return (
            len(self.times) <= MAX_JOBS_IN_A_SET
            and sum(self.machines) <= _MAX_MACHINES
            and max(math.prod(self.machines[:-1]), math.prod(self.machines[1:])) <= MAX_CHOICES
            and not (zero[:, 1:] & zero[:, :-1]).any()
        )

    @property
    def groups(self) -> float:
        """How many sets of waiting and held jobs the widest layer could have."""
        jobs = len(self.times)
        held = (math.comb(max(jobs // 2, count), count - 1) for count in self.machines[1:-1])
        return math.comb(jobs, jobs // 2) * math.prod(map(float, held))

    @cached_property
    def entered(self) -> Array:
        """Depth × stage: how many jobs have entered the stage, in every state of that layer.

        A step moves a job out of the first stage that has any. If that fills the next stage, one
        of its jobs moves on too, and so on.
        """
        jobs, stages = self.times.shape
        rows = [counts := [0] * stages]
        while counts[-1] < jobs:
            counts, stage = counts.copy(), next(s for s in range(1, stages) if counts[s] < jobs)
            counts[stage] += 1
            while stage + 1 < stages and counts[stage] - counts[stage + 1] == self.machines[stage]:
                stage += 1
                counts[stage] += 1
            rows.append([counts[1], *counts[1:]])
        return np.array(rows)

    @property
    def depth(self) -> int:
        return len(self.entered) - 1
