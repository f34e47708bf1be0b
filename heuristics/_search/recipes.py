"""The ways to spend an allowance of effort on improving a solution."""

import numpy as np

from bhfsp.heuristics._search.beam import widest
from bhfsp.heuristics._search.solution import Solution
from bhfsp.heuristics._search.walk import BATCHES, REACH
from bhfsp.heuristics._search.walker import Walker

# Temperatures, as multiples of the profile's.
_HOT, _WARM, _COLD, _FROZEN = 0.55, 0.17, 0.05, 1e-6
_LESSON = 0.04  # how far one beam can move a bonus, as a multiple of the profile's deviation
BATCHES_A_SECOND = 250_000  # roughly; it only makes both kinds of budget alike
_STEPS = 100  # of the temperature
_LEARNING, _LESSONS = 0.3, 40  # the share of a rebuild for narrow beams, and their number
LONG = 300  # jobs, from which on annealing can mend only the end of a sequence in its time


def melt(walker: Walker, start: Solution, allowance: float) -> Solution:
    """Anneals from a heat at which little of the start survives; a short sequence, many times."""
    end = walker.clock() + allowance
    # Batches past which a new start gains more than a slower cooling, fitted on random instances.
    enough = (60 + len(start.sequence) ** 5 / 2000) / (1 if walker.counted else BATCHES_A_SECOND)
    tries = int(min(max(allowance / enough, 1), 1000))
    best = _cool(walker, start, allowance / tries, _HOT)
    for left in range(tries - 1, 0, -1):
        if not walker.is_over:
            heat = _HOT * (1 + left % 3)
            found = _cool(walker, walker.shuffled(), (end - walker.clock()) / left, heat)
            best = min(best, found, key=lambda solution: solution.makespan)
    return best


def polish(walker: Walker, start: Solution, allowance: float) -> Solution:
    """Anneals from a heat that keeps most of the start."""
    return _cool(walker, start, allowance, _WARM)


def settle(walker: Walker, start: Solution, allowance: float) -> Solution:
    """Takes no move that is worse, as a long sequence would have no time to recover."""
    return _cool(walker, start, allowance, _FROZEN)


def rebuild(walker: Walker, start: Solution, allowance: float) -> Solution:
    """Keeps the end of the sequence, builds the rest anew by beam search, and polishes it.

    A beam uses up the easy jobs first and is left with the hard ones. So narrow beams run first,
    and each raises the bonus for the jobs that it placed late.
    """
    began, base, jobs = walker.clock(), start.sequence_for(walker.view), len(start.sequence)
    if walker.counted and allowance < 8 * jobs:  # less than the narrowest beam takes
        return polish(walker, start, allowance)
    end = jobs - min(jobs // 3, 4 + sum(walker.shape.machines) // 4)
    bonus = np.zeros(jobs) if start.bonus is None else start.bonus.copy()
    place = np.argsort(base)

    walker.begin_afresh(base)
    width = 1
    while width and not walker.is_over:
        before = walker.clock()
        placed = walker.beam(base, end, width, bonus)[:end]
        cost, spent = max(walker.clock() - before, 1e-6) / width, walker.clock() - began
        due = place[placed] if jobs > REACH else end / 2
        lateness = np.clip((np.arange(end) - due) / min(end, REACH), -1, 1)
        bonus[placed] += lateness * walker.profile.deviation * _LESSON
        width = _next_width(allowance / cost, spent / allowance, jobs)
    first = 0 if jobs < LONG else jobs - REACH
    rest = began + allowance - walker.clock()
    return _cool(walker, walker.best(), rest, _WARM, first)._replace(bonus=bonus)


def _next_width(affordable: float, progress: float, jobs: int) -> int:
    """Narrow beams at first, then as wide a one as fits, and 0 when it is time to polish.

    `affordable` is the width that the whole allowance would pay for.
    """
    narrow = min(max(int(affordable * _LEARNING / _LESSONS), 1), 64)
    if progress + narrow / affordable < _LEARNING:
        return narrow
    share = (0.7 if jobs < LONG else 0.95) - progress
    return min(int(share * affordable), widest(jobs)) if share > 0.1 else 0


def _cool(
    walker: Walker, start: Solution, allowance: float, heat: float, first: int = 0
) -> Solution:
    began, counted, batches = walker.clock(), walker.walk.facts[BATCHES], 1
    walker.go_to(start)
    while (spent := walker.clock() - began) < allowance and not walker.is_over:
        factor = heat * min(_COLD / heat, 0.3) ** (spent / allowance)
        walker.anneal(first, factor * walker.profile.temperature, batches)
        rate = (walker.walk.facts[BATCHES] - counted) / max(walker.clock() - began, 1e-9)
        step = max(rate * allowance / _STEPS, 8)
        batches = max(1, int(min(step, rate * (began + allowance - walker.clock()))))
    return walker.best()._replace(bonus=start.bonus if start.view == walker.view else None)
