"""The method `search`: knockouts among views and recipes, in which the winners get more effort."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import cycle, islice

from bhfsp._jit.running import run, run_to_the_end
from bhfsp.heuristics._lines import Lines
from bhfsp.heuristics._scalar import make_shop, scalar_makespan
from bhfsp.heuristics._search.lineup import SHORT, Entrant, openings
from bhfsp.heuristics._search.profile import Profile
from bhfsp.heuristics._search.recipes import (
    BATCHES_A_SECOND,
    LONG,
    polish,
    rebuild,
    settle,
)
from bhfsp.heuristics._search.solution import Solution, View, schedule_of_solution
from bhfsp.heuristics._search.start import Start, first_order, with_modest_buffers
from bhfsp.heuristics._search.walk import BATCHES, BEST, GOAL
from bhfsp.heuristics._search.walker import Walker
from bhfsp.instances._budget import UNLIMITED, Budget, Interrupted, Outcome, paper_seconds
from bhfsp.instances._instance import Instance


def search(instance: Instance, budget: Budget, *, start: Start | None = None) -> Outcome:
    """Searches until the budget ends or the makespan meets the bound."""
    searcher = Search(budget, start)
    searcher.spend(math.inf)
    return searcher.outcome()


class Search:
    """Effort is counted in batches under a budget of iterations, and else in thread-seconds."""

    def __init__(self, budget: Budget, start: Start | None = None) -> None:
        instance = with_modest_buffers(budget.instance)
        self.budget, self.start, self.lines = budget, start, Lines(budget, instance=instance)
        sequence = start.sequence if start else first_order(instance)
        makespan = run_to_the_end(budget, scalar_makespan, make_shop(instance), sequence)
        self.best = Solution(makespan, View(overtaking=False, mirrored=False), sequence)
        self.profile = Profile(instance, makespan)
        self.leaders: dict[View, Solution] = {}
        self.walkers: dict[tuple[int, View], Walker] = {}
        self.counted = budget.iterations < UNLIMITED
        self.per_second = BATCHES_A_SECOND if self.counted else 1
        self.usual_effort = min(paper_seconds(instance), 30) * self.per_second
        budget.found(min(makespan, start.makespan) if start else makespan)

    def spend(self, effort: float) -> None:
        """Holds knockouts of growing size, so that a long budget has good results early too."""
        left = self._countdown(effort)
        growth = 1.3 if self.budget.instance.num_jobs <= SHORT else 4
        with suppress(Interrupted):
            while not self.is_over and left() > (0 if self.counted else 0.002):
                whole = left() < growth * self.usual_effort
                self._knockout(left() if whole else self.usual_effort)
                self.usual_effort *= growth

    def _knockout(self, effort: float) -> None:
        """Each heat takes a share of the effort that is left."""
        left, scores = self._countdown(effort), dict[Entrant, int]()

        def heat(entrants: list[Entrant], share: float) -> None:
            scores.update(self._heat(entrants, share * left()))

        def leading(count: int) -> list[Entrant]:
            return sorted(scores, key=scores.__getitem__)[:count]

        jobs, vector = self.budget.instance.num_jobs, self.lines.vector
        keeps_start = self.start is not None and not self.leaders
        for entrants, share in openings(jobs, self.profile.is_flow_shop, vector, keeps_start):
            heat(entrants, share)
        if jobs < LONG:
            heat(leading(4), 0.25)
            heat(leading(2), 0.8)
        else:  # a wider beam suits a balanced line, and descent one with a bottleneck
            favourites = leading(2)
            heat([entrant._replace(recipe=settle) for entrant in favourites], 0.08)
            heat(favourites, 0.15)
            heat(leading(1), 0.5)
        view = self.best.view._replace(biased=self.best.view.overtaking and vector and jobs < LONG)
        self.leaders[view] = self.best
        heat([Entrant(view, polish if jobs < LONG else settle)] * 2, 1)
        if left() > 0.01 * effort:  # there was no time to compile the biased view
            heat(leading(1), 1)

    def _heat(self, entrants: list[Entrant], effort: float) -> dict[Entrant, int]:
        """Shares the effort among the entrants, and gives the makespan that each reaches."""
        if self.is_over or effort <= 0:
            return {}
        entrants = [entrant for entrant in entrants if self._equip(0, entrant)]
        if not entrants:
            return {}
        threads = self.budget.threads
        field = list(islice(cycle(entrants), -(-len(entrants) // threads) * threads))
        queues: list[list[Callable[[], Solution]]] = [[] for _ in range(threads)]
        for number, (view, recipe) in enumerate(field):
            self._equip(number % threads, Entrant(view, recipe))
            walker = self.walkers[number % threads, view]
            start = self.leaders.get(view, self.best)
            queues[number % threads].append(partial(recipe, walker, start, effort / len(field)))
        done = run(
            self.budget, self.lines.stop, [partial(_work_off, q) for q in queues], self._watch
        )
        scores: dict[Entrant, int] = {}
        for number, entrant in enumerate(field):
            solution = done[number % threads][number // threads]
            scores[entrant] = min(solution.makespan, scores.get(entrant, UNLIMITED))
            if solution.makespan <= self.leaders.get(entrant.view, solution).makespan:
                self.leaders[entrant.view] = solution
            if solution.makespan < self.best.makespan:
                self.best = solution
        self.budget.found(self.best.makespan)
        return scores

    def _equip(self, thread: int, entrant: Entrant) -> bool:
        """Readies a thread's walker, unless its view is new and would take too long to compile."""
        view, recipe = entrant
        is_new = self.lines.vector and (0, view) not in self.walkers
        if is_new and self.walkers and not self.lines.can_compile(share=0.3):
            return False
        if (thread, view) not in self.walkers:
            self.walkers[thread, view] = Walker(self.lines, self.profile, view, len(self.walkers))
        walker = self.walkers[thread, view]
        walker.walk.facts[GOAL] = self.budget.bound.ticks
        if recipe is rebuild:
            walker.equip_beam()
        return True

    def _watch(self) -> None:
        self.budget.found(min(walker.walk.facts[BEST] for walker in self.walkers.values()))
        # Under a budget of iterations, which thread got there first must not matter.
        if self.budget.is_closed and not self.counted:
            self.lines.stop[0] = 1

    def _countdown(self, effort: float) -> Callable[[], float]:
        """A function that tells how much of the effort is left, within the budget."""
        budget, began = self.budget, self._spent()
        if self.counted:
            end = min(began + effort, budget.iterations * budget.instance.num_jobs)
            return lambda: end - self._spent()
        return lambda: min(began + effort - self._spent(), budget.remaining * budget.threads)

    def _spent(self) -> float:
        if self.counted:
            return self._batches()
        return self.budget.elapsed * self.budget.threads

    def _batches(self) -> int:
        return sum(int(walker.walk.facts[BATCHES]) for walker in self.walkers.values())

    @property
    def is_over(self) -> bool:
        return self.budget.is_closed or not self.budget.remaining

    def outcome(self) -> Outcome:
        """An iteration is a sweep along the sequence: a batch of moves for each job."""
        iterations = min(
            -(-self._batches() // self.budget.instance.num_jobs), self.budget.iterations
        )
        if self.start and self.start.makespan <= self.best.makespan:
            return Outcome(self.start.schedule, iterations)
        return Outcome(
            schedule_of_solution(self.budget, self.lines.instance, self.best), iterations
        )


def _work_off(queue: list[Callable[[], Solution]]) -> list[Solution]:
    return [task() for task in queue]
