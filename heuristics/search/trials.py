"""The course of a tournament: which strategies it tries, in which views, and for how long."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bhfsp.heuristics.decoders import FlowShop, View, with_biases
from bhfsp.heuristics.search.beams import beam_then_anneal, guided_beams, wide_beam
from bhfsp.heuristics.search.profile import LONG, SHORT
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.strategies import anneal_ending, anneal_hot, anneal_warm, descend
from bhfsp.heuristics.search.walk import REACH
from bhfsp.heuristics.search.walker import Walker
from bhfsp.instances import Problem

_MIDDLING = 70  # jobs, up to which annealing may beat a beam on a real line

Strategy = Callable[[Walker, Solution, float], Solution]


class Trial(NamedTuple):
    view: View
    strategy: Strategy


class Round(NamedTuple):
    trials: list[Trial]
    share: float  # of the effort that is left
    origin: Solution | None = None  # or else each trial begins at its view's leader


@dataclass
class Scoreboard:
    best: Solution
    opening: Solution  # for the first beams, which take no job far and so need a mixed order
    latest: Solution  # the best of the last round
    leaders: dict[View, Solution] = field(default_factory=dict)
    scores: dict[Trial, int] = field(default_factory=dict)  # in this tournament

    def enter(self, results: list[tuple[Trial, Solution]]) -> None:
        for trial, solution in sorted(results, key=lambda result: -result[1].makespan):
            self.scores[trial], self.latest = solution.makespan, solution
            if solution.makespan <= self.leaders.get(trial.view, solution).makespan:
                self.leaders[trial.view] = solution
        if self.latest.makespan < self.best.makespan:
            self.best = self.latest

    def leading(self, count: int) -> list[Trial]:
        return sorted(self.scores, key=self.scores.__getitem__)[:count]


def rounds(
    board: Scoreboard, views: list[View], problem: Problem, vector: bool, is_warm: bool
) -> Iterator[Round]:
    """Each is played before the next is chosen. `is_warm` spares a user's start."""
    if vector and views[0].decoder is FlowShop:  # where nothing has beaten one slow cooling
        plan = [(anneal_warm, 0.3)] * is_warm + [(anneal_hot, 0.98), (descend, 1)]
        yield from (Round([Trial(views[0], how)], share, board.best) for how, share in plan)
        return
    is_long = problem.num_jobs >= LONG
    for chosen, strategy in _first_trials(views, problem, vector, is_warm):
        share = (0.015 if problem.is_plain and not is_long else 0.03) * len(chosen)
        origin = board.opening if strategy is beam_then_anneal and not board.leaders else None
        yield Round([Trial(view, strategy) for view in chosen], share, origin)
    if is_long:
        yield from _on_a_long_line(board, problem)
        yield Round([Trial(board.best.view, descend)] * 2, 1, board.best)
        return
    views = views if vector else []
    if not problem.is_plain:
        yield Round(board.leading(4), 0.25)
        yield Round(board.leading(2), 0.6)
    elif problem.num_jobs <= SHORT:  # biases gain the most here, and get most of the time
        yield Round(board.leading(4), 0.1)
        yield Round(board.leading(2), 0.3)
    else:
        yield from _on_a_middling_line(board, views)
    yield Round([Trial(with_biases(board.best.view, views), anneal_warm)] * 2, 1, board.best)
    yield Round(board.leading(1), 1)  # if there was no time to compile the view with biases


def _on_a_middling_line(board: Scoreboard, views: list[View]) -> Iterator[Round]:
    yield Round(board.leading(2), 0.08)
    beams = [view for view, strategy in board.leading(2) if strategy is beam_then_anneal]
    if not beams:
        yield Round(board.leading(2), 0.8)
        return
    view, own = beams[0], board.leaders[beams[0]]
    # The opposite view's leader began with all jobs to choose from, and so has the best ending.
    opposite = board.leaders.get(view._replace(mirrored=not view.mirrored), own)
    yield Round([Trial(view, wide_beam)], 0.6, opposite._replace(bonus=own.bonus))
    yield Round([Trial(view, anneal_ending)], 0.6, board.latest)
    yield Round([Trial(with_biases(view, views), anneal_warm)], 0.6, board.latest)


def _on_a_long_line(board: Scoreboard, problem: Problem) -> Iterator[Round]:
    """A wider beam suits a balanced line, and descent one with a bottleneck."""
    favourites = board.leading(2)
    yield Round([trial._replace(strategy=descend) for trial in favourites], 0.08)
    yield Round(favourites, 0.15)
    for view, strategy in board.leading(1):
        if strategy is beam_then_anneal and problem.is_plain:
            yield Round([Trial(view, wide_beam)], 0.65)
            yield Round([Trial(view, anneal_ending)], 0.2, board.latest)
        else:
            yield Round([Trial(view, strategy)], 0.5)


def _first_trials(
    views: list[View], problem: Problem, vector: bool, is_warm: bool
) -> Iterator[tuple[list[View], Strategy]]:
    jobs, plain = problem.num_jobs, [view for view in views if not view.decoder.has_biases]
    if not vector:  # and at this size, only a timetable in one order is quick to turn round
        plain = [view for view in plain if view.decoder.keeps_order or not view.mirrored]
        yield plain, descend if jobs >= LONG else anneal_hot
        return
    biased = [view for view in views if view.decoder.has_biases]
    pinned = [view for view in biased if view.decoder.keeps_order]
    if jobs < LONG and (problem.is_plain or jobs <= SHORT):
        yield pinned or plain, anneal_warm if is_warm else anneal_hot
    has_no_blocking = not problem.blocks.any() and not problem.is_plain
    if has_no_blocking and SHORT < jobs <= REACH and not problem.objective.is_sum:
        yield biased if jobs < _MIDDLING else [], anneal_hot  # a beam has little to go by
    elif jobs > SHORT:
        yield plain, guided_beams if problem.objective.is_sum else beam_then_anneal
    if not problem.is_plain and SHORT < jobs < (LONG if has_no_blocking else _MIDDLING):
        yield pinned or plain, anneal_warm if is_warm else anneal_hot
    if jobs <= SHORT and not pinned:
        yield biased, anneal_hot
