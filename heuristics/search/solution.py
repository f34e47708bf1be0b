"""What the search passes around."""

from typing import NamedTuple

from bhfsp.heuristics.decoders import View
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.solving import Budget


class Solution(NamedTuple):
    makespan: int  # or under a sum, the score
    view: View
    sequence: Array  # in the order of entry to the view's own line
    bias: Array | None = None
    bonus: Array | None = None  # what beam searches have learnt of the jobs

    def sequence_for(self, view: View) -> Array:
        return self.sequence if view.mirrored == self.view.mirrored else self.sequence[::-1]

    def timetable(self, budget: Budget, problem: Problem) -> Timetable:
        decoder, mirrored = self.view
        return decoder.timetable(budget, problem, self.sequence, mirrored, self.bias)
