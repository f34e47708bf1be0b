"""Which strategies a tournament tries first, and in which views."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from bhfsp.heuristics.decoders import View
from bhfsp.heuristics.search.profile import SHORT
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.strategies import (
    LONG,
    anneal_hot,
    anneal_warm,
    beam_then_anneal,
    descend,
    guided_beams,
)
from bhfsp.heuristics.search.walk import REACH
from bhfsp.heuristics.search.walker import Walker
from bhfsp.instances import Problem

_MIDDLING = 70  # jobs, up to which annealing may beat a beam on a real line
_FIRST_SHARE = 0.03  # of the effort, for each trial

Strategy = Callable[[Walker, Solution, float], Solution]


class Trial(NamedTuple):
    view: View
    strategy: Strategy


def first_rounds(
    views: list[View], problem: Problem, vector: bool, is_warm: bool
) -> Iterator[tuple[list[Trial], float]]:
    """Each round's trials, and its share of the effort. `is_warm` spares a user's start."""

    def round_of(views: list[View], strategy: Strategy) -> tuple[list[Trial], float]:
        return [Trial(view, strategy) for view in views], _FIRST_SHARE * len(views)

    jobs, plain = problem.num_jobs, [view for view in views if not view.decoder.has_biases]
    if not vector:  # and at this size, only a timetable in one order is quick to turn round
        plain = [view for view in plain if view.decoder.keeps_order or not view.mirrored]
        yield round_of(plain, descend if jobs >= LONG else anneal_hot)
        return
    biased = [view for view in views if view.decoder.has_biases]
    pinned = [view for view in biased if view.decoder.keeps_order]
    if jobs < LONG and (problem.is_plain or jobs <= SHORT):
        yield round_of(pinned or plain, anneal_warm if is_warm else anneal_hot)
    has_no_blocking = not problem.blocks.any() and not problem.is_plain
    if has_no_blocking and SHORT < jobs <= REACH and not problem.objective.is_sum:
        yield round_of(biased if jobs < _MIDDLING else [], anneal_hot)  # a beam has little to go by
    elif jobs > SHORT:
        yield round_of(plain, guided_beams if problem.objective.is_sum else beam_then_anneal)
    if not problem.is_plain and SHORT < jobs < (LONG if has_no_blocking else _MIDDLING):
        yield round_of(pinned or plain, anneal_warm if is_warm else anneal_hot)
    if jobs <= SHORT and not pinned:
        yield round_of(biased, anneal_hot)
