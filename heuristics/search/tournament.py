"""The search: tournaments among views and strategies, in which the winners get more effort."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle, islice

from bhfsp.heuristics.decoders import Pricers, View, score_of, views_of
from bhfsp.heuristics.search.beams import beam_then_anneal, guided_beams, wide_beam
from bhfsp.heuristics.search.initial import first_orders, with_modest_buffers
from bhfsp.heuristics.search.profile import SHORT, Profile
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.strategies import BATCHES_A_SECOND, break_ties
from bhfsp.heuristics.search.trials import Round, Scoreboard, Trial, rounds
from bhfsp.heuristics.search.walk import BATCHES, BEST, GOAL
from bhfsp.heuristics.search.walker import Walker
from bhfsp.instances import best_timetable
from bhfsp.jit import new_rng, run
from bhfsp.solving import UNLIMITED, Interrupted, Outcome, Task, WarmStart, paper_seconds


class Search:
    """Its effort is in batches of moves if the budget counts work, and else in thread-seconds."""

    def __init__(self, task: Task, start: WarmStart | None = None) -> None:
        self.task = task = replace(task, problem=with_modest_buffers(task.problem))
        problem, self.budget, self.start = task.problem, task.budget, start
        self.pricers, self.views = Pricers(task), views_of(problem)
        view = next((view for view in self.views if view.decoder.keeps_order), self.views[0])
        orders = [start.sequence] if start else first_orders(problem, task.budget)
        ranks = [
            Solution(0, view, order).timetable(task.budget, problem).rank(problem)
            for order in orders
        ]
        starts = [
            Solution(score_of(problem, *rank), view, order)
            for rank, order in zip(ranks, orders, strict=True)
        ]
        best = starts[ranks.index(rank := min(ranks))]
        self.board = Scoreboard(best, starts[0], best)
        self.profile, self._tie_goal = Profile(problem, rank[1]), UNLIMITED
        self.walkers: dict[tuple[int, View], Walker] = {}
        self.per_second = BATCHES_A_SECOND if task.budget.counts_work else 1
        self.usual_effort = min(paper_seconds(problem), 30) * self.per_second
        task.standing.found(*min(rank, start.timetable.rank(problem)) if start else rank)

    @property
    def best(self) -> Solution:
        return self.board.best

    @property
    def seconds_left(self) -> float:
        """Of the budget, in the seconds that `spend` takes."""
        return self._countdown(math.inf)() / self.budget.threads / self.per_second

    def spend(self, seconds: float) -> None:
        """Holds tournaments of growing size, so that a long budget has good results early too."""
        left = self._countdown(seconds * self.budget.threads * self.per_second)
        growth = 1.3 if self.task.problem.num_jobs <= SHORT else 4
        with suppress(Interrupted):
            while not self.task.is_over and left() > (0 if self.budget.counts_work else 0.002):
                whole = left() < growth * self.usual_effort
                self._tournament(left() if whole else self.usual_effort)
                self.usual_effort *= growth

    def break_ties(self, seconds: float, least_makespan: int) -> None:
        """Under a sum: shortens the best schedule at the same value, even if that is optimal."""
        problem, standing = self.task.problem, self.task.standing
        if self.best.makespan > score_of(problem, standing.incumbent or 0, UNLIMITED):
            return  # the best is not the search's
        self._tie_goal, self.pricers.stop[0] = least_makespan, 0
        left = self._countdown(seconds * self.budget.threads * self.per_second)
        with suppress(Interrupted):
            self._play(Round([Trial(self.best.view, break_ties)], 1, self.best), left())

    def outcome(self) -> Outcome:
        """An iteration is a sweep along the sequence: a batch of moves for each job."""
        iterations = min(-(-self._batches // self.task.problem.num_jobs), self.budget.iterations)
        problem, start = self.task.problem, self.start and self.start.timetable
        return Outcome(
            best_timetable(problem, start, self.best.timetable(self.budget, problem)), iterations
        )

    def _tournament(self, effort: float) -> None:
        left, board = self._countdown(effort), self.board
        is_warm = self.start is not None and not board.leaders
        board.scores.clear()
        for each in rounds(board, self.views, self.task.problem, self.pricers.vector, is_warm):
            if self._is_over or left() <= 0.002 * effort:
                break
            self._play(each, each.share * left())

    def _play(self, played: Round, effort: float) -> None:
        """Shares the effort among the round's trials, and these among the threads."""
        if self._is_over or effort <= 0:
            return
        trials = [trial for trial in played.trials if self._equip(0, trial)]
        if not trials:
            return
        threads, board, before = self.budget.threads, self.board, self.best
        if trials[0].strategy is wide_beam:  # which starts its own threads
            threads, effort = 1, effort if self.budget.counts_work else effort / threads
        trials = list(islice(cycle(trials), -(-len(trials) // threads) * threads))
        queues: list[list[Callable[[], Solution]]] = [[] for _ in range(threads)]
        for number, (view, strategy) in enumerate(trials):
            self._equip(number % threads, Trial(view, strategy))
            walker = self.walkers[number % threads, view]
            origin = played.origin or board.leaders.get(view, before)
            queues[number % threads].append(partial(strategy, walker, origin, effort / len(trials)))
        calls = [partial(_work_off, queue) for queue in queues]
        done = run(self.budget, self.pricers.stop, calls, self._watch)
        board.enter([(trial, done[n % threads][n // threads]) for n, trial in enumerate(trials)])
        if not self.task.problem.objective.is_sum:
            self.task.standing.found(self.best.makespan)
        elif self.best is not before:
            self.task.found(self.best.timetable(self.budget, self.task.problem))

    def _equip(self, thread: int, trial: Trial) -> bool:
        """Readies a thread's walker, unless its view is new and would take too long to compile."""
        view, strategy = trial
        is_new = self.pricers.vector and (0, view) not in self.walkers
        if is_new and self.walkers and not self.pricers.can_compile(share=0.3):
            return False
        if (thread, view) not in self.walkers:
            rng = new_rng(self.task.seed, stream=len(self.walkers))
            self.walkers[thread, view] = Walker(self.pricers, self.profile, view, rng)
        walker = self.walkers[thread, view]
        walker.walk.facts[GOAL] = self._goal
        if strategy in (beam_then_anneal, guided_beams, wide_beam):
            walker.equip_beam()
        return True

    def _watch(self) -> None:
        best = min(walker.walk.facts[BEST] for walker in self.walkers.values())
        if not self.task.problem.objective.is_sum:
            self.task.standing.found(best)
        # If the budget counts work, which thread got there first must not matter.
        if (best <= self._goal or self._is_over) and not self.budget.counts_work:
            self.pricers.stop[0] = 1

    @property
    def _goal(self) -> int:
        """A score that ends the search."""
        return score_of(self.task.problem, self.task.standing.bound.ticks, self._tie_goal)

    @property
    def _is_over(self) -> bool:
        return self.task.is_over if self._tie_goal == UNLIMITED else not self.budget.remaining

    def _countdown(self, effort: float) -> Callable[[], float]:
        """A function that tells how much of the effort is left, within the budget."""
        budget, end = self.budget, self._effort + effort
        if budget.counts_work:
            end = min(end, budget.iterations * self.task.problem.num_jobs)
            return lambda: end - self._effort
        return lambda: min(end - self._effort, budget.remaining * budget.threads)

    @property
    def _effort(self) -> float:
        return self.budget.effort(self._batches, self.budget.threads)

    @property
    def _batches(self) -> int:
        return sum(int(walker.walk.facts[BATCHES]) for walker in self.walkers.values())


def _work_off(queue: list[Callable[[], Solution]]) -> list[Solution]:
    return [call() for call in queue]
