"""The ways to spend an allowance of effort on improving a solution."""

import numpy as np

from bhfsp.heuristics.search.beam import widest
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.walk import BATCHES, REACH
from bhfsp.heuristics.search.walker import Walker

# Temperatures, as multiples of the profile's.
_HOT, _WARM, _COLD, _FROZEN = 0.55, 0.17, 0.05, 1e-6
_LESSON = 0.04  # how far one beam can move a bonus, as a multiple of the profile's deviation
BATCHES_A_SECOND = 250_000  # roughly; it only makes both kinds of budget alike
_STEPS = 100  # of the temperature
_LEARNING, _LESSONS = 0.3, 40  # the share of the effort for narrow beams, and their number
LONG = 300  # jobs, from which on annealing can mend only the end of a sequence in its time


def anneal_hot(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Anneals from so hot that little of the origin survives; a short sequence, many times."""
    end = walker.effort + allowance
    # Batches past which a restart gains more than a slower cooling, fitted on random instances.
    enough = (60 + len(origin.sequence) ** 5 / 2000) / (
        1 if walker.budget.counts_work else BATCHES_A_SECOND
    )
    enough *= 1 if walker.pricers.problem.is_plain else 5
    tries = int(min(max(allowance / enough, 1), 1000))
    best = _cool(walker, origin, allowance / tries, _HOT)
    for left in range(tries - 1, 0, -1):
        if not walker.is_over:
            temperature = _HOT * (1 + left % 3)
            found = _cool(walker, walker.shuffled(), (end - walker.effort) / left, temperature)
            best = min(best, found, key=lambda solution: solution.makespan)
    return best


def anneal_warm(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Anneals from a temperature that keeps most of the origin."""
    return _cool(walker, origin, allowance, _WARM)


def descend(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Takes no move that is worse, as a long sequence would have no time to recover."""
    return _cool(walker, origin, allowance, _FROZEN)


def break_ties(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Under a sum: anneals the makespan, so cold that the sum never grows."""
    return _cool(walker, origin, allowance, _WARM, unit=walker.profile.tie_temperature)


def beam_then_anneal(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Keeps the end of the sequence, builds the rest anew by beam search, and anneals it.

    A beam uses up the easy jobs first and is left with the hard ones. So narrow beams run first,
    and each raises the bonus for the jobs that it placed late. On a real line that does harm, and
    they only measure the speed.
    """
    began, base, jobs = walker.effort, origin.sequence_for(walker.view), len(origin.sequence)
    if walker.budget.counts_work and allowance < 8 * jobs:  # less than the narrowest beam takes
        return anneal_warm(walker, origin, allowance)
    is_plain = walker.pricers.problem.is_plain
    end = jobs - min(jobs // 3, 4 + sum(walker.decoder.machines) // (4 if is_plain else 12))
    bonus = np.zeros(jobs) if origin.bonus is None else origin.bonus.copy()
    place = np.argsort(base)

    walker.begin_afresh(base)
    width = 1
    while width and not walker.is_over:
        before = walker.effort
        placed = walker.beam(base, end, width, bonus)[:end]
        cost, spent = max(walker.effort - before, 1e-6) / width, walker.effort - began
        due = place[placed] if jobs > REACH else end / 2
        lateness = np.clip((np.arange(end) - due) / min(end, REACH), -1, 1)
        bonus[placed] += lateness * walker.profile.deviation * _LESSON * is_plain
        if width == widest(jobs) and not is_plain:  # another would only repeat it
            break
        learning = _LEARNING if is_plain else _LEARNING / 15
        width = _next_width(allowance / cost, spent / allowance, jobs, learning)
    first = 0 if jobs < LONG else jobs - REACH
    rest = began + allowance - walker.effort
    return _cool(walker, walker.best(), rest, _WARM, first)._replace(bonus=bonus)


def _next_width(affordable: float, progress: float, jobs: int, learning: float) -> int:
    """Narrow beams at first, then as wide a one as fits, and 0 when it is time to anneal.

    `affordable` is the width that the whole allowance would pay for.
    """
    narrow = min(max(int(affordable * _LEARNING / _LESSONS), 1), 64)
    if progress + narrow / affordable < learning:
        return narrow
    share = (0.7 if jobs < LONG else 0.95) - progress
    return min(int(share * affordable), widest(jobs)) if share > 0.1 else 0


def guided_beams(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Under a sum: ever wider beams, each guided by the last one's sequence, and then annealing."""
    began, guide, jobs = walker.effort, origin.sequence, len(origin.sequence)
    if walker.budget.counts_work and allowance < 8 * jobs:
        return anneal_warm(walker, origin, allowance)
    walker.go_to(origin)
    width, until = 1, began + allowance * (0.6 if jobs < LONG else 0.9)
    while width and not walker.is_over:
        before = walker.effort
        guide = walker.beam(guide, jobs, width, np.zeros(jobs)).copy()
        cost, width = (walker.effort - before) / width, min(width * 13 // 10 + 1, widest(jobs))
        width *= walker.effort + width * cost < until
    temperature = _WARM if jobs < LONG else _FROZEN
    return _cool(walker, walker.best(), began + allowance - walker.effort, temperature)


def _cool(
    walker: Walker,
    origin: Solution,
    allowance: float,
    temperature: float,
    first: int = 0,
    unit: float | None = None,
) -> Solution:
    began, counted, batches = walker.effort, walker.walk.facts[BATCHES], 1
    unit = walker.profile.temperature if unit is None else unit
    walker.go_to(origin)
    while (spent := walker.effort - began) < allowance and not walker.is_over:
        factor = temperature * min(_COLD / temperature, 0.3) ** (spent / allowance)
        walker.anneal(first, factor * unit, batches)
        rate = (walker.walk.facts[BATCHES] - counted) / max(walker.effort - began, 1e-9)
        step = max(rate * allowance / _STEPS, 8)
        batches = max(1, int(min(step, rate * (began + allowance - walker.effort))))
    return walker.best()._replace(bonus=origin.bonus if origin.view == walker.view else None)
