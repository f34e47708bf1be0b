"""The ways to spend an allowance of effort on building a sequence anew, by beam search."""

import numpy as np

from bhfsp.heuristics.search.beam import widest
from bhfsp.heuristics.search.profile import LONG
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.strategies import BATCHES_A_SECOND, FROZEN, anneal_warm, cool
from bhfsp.heuristics.search.walk import REACH
from bhfsp.heuristics.search.walker import Walker

_SECONDS_A_PART = 3e-4  # of a level, below which threads would mostly wait for each other
_LESSON = 0.04  # how far one beam can move a bonus, as a multiple of the profile's deviation
_TRUST = 0.35  # the share of the narrow beams' bonus that suits a wide one
_LEARNING, _LESSONS = 0.3, 40  # the share of the effort for narrow beams, and their number


def beam_then_anneal(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Keeps the end of the sequence, builds the rest anew by beam search, and anneals it.

    A beam uses up the easy jobs first and is left with the hard ones. So narrow beams run first,
    and each raises the bonus for the jobs that it placed late. On a real line that does harm, and
    they only measure the speed.
    """
    began, base, jobs = walker.effort, origin.sequence_for(walker.view), len(origin.sequence)
    if _is_too_little(walker, allowance):
        return anneal_warm(walker, origin, allowance)
    is_plain, end = walker.pricers.problem.is_plain, _end_of_beam(walker)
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
        if width == _widest(jobs) and not is_plain:  # another would only repeat it
            break
        learning = _LEARNING if is_plain else _LEARNING / 15
        width = _next_width(allowance / cost, spent / allowance, jobs, learning)
    first = 0 if jobs < LONG else jobs - REACH
    rest = began + allowance - walker.effort
    return cool(walker, walker.best(), rest, walker.profile.warm, first)._replace(bonus=bonus)


def wide_beam(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Keeps the end of the sequence, and builds the rest anew by one beam on all threads."""
    base, jobs = origin.sequence_for(walker.view), len(origin.sequence)
    if _is_too_little(walker, allowance):
        return anneal_warm(walker, origin, allowance)
    bonus = np.zeros(jobs) if origin.bonus is None else origin.bonus * _TRUST
    walker.begin_afresh(base)
    seconds = allowance / (BATCHES_A_SECOND if walker.budget.counts_work else 1)
    parts = min(1 + int(seconds / jobs / _SECONDS_A_PART), walker.budget.threads, widest(jobs) // 8)
    walker.paced_beam(base, _end_of_beam(walker), bonus, allowance, parts)
    return walker.best()._replace(bonus=origin.bonus)


def guided_beams(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Under a sum: ever wider beams, each guided by the last one's sequence, and then annealing."""
    began, guide, jobs = walker.effort, origin.sequence, len(origin.sequence)
    if _is_too_little(walker, allowance):
        return anneal_warm(walker, origin, allowance)
    walker.go_to(origin)
    width, until = 1, began + allowance * (0.6 if jobs < LONG else 0.9)
    while width and not walker.is_over:
        before = walker.effort
        guide = walker.beam(guide, jobs, width, np.zeros(jobs)).copy()
        cost, width = (walker.effort - before) / width, min(width * 13 // 10 + 1, _widest(jobs))
        width *= walker.effort + width * cost < until
    cooling = walker.profile.warm if jobs < LONG else FROZEN
    return cool(walker, walker.best(), began + allowance - walker.effort, cooling)


def _is_too_little(walker: Walker, allowance: float) -> bool:
    """For the narrowest beam, which under a budget of work could not be stopped in time."""
    return walker.budget.counts_work and allowance < 8 * walker.decoder.jobs


def _widest(jobs: int) -> int:
    """For a beam that each thread may have in each view, so that its memory counts many times."""
    return min(widest(jobs), 8192)


def _end_of_beam(walker: Walker) -> int:
    jobs, machines = walker.decoder.jobs, sum(walker.decoder.machines)
    kept = 4 + machines // (4 if walker.pricers.problem.is_plain else 12)
    return jobs - min(jobs // 3, kept)


def _next_width(affordable: float, progress: float, jobs: int, learning: float) -> int:
    """Narrow beams at first, then as wide a one as fits, and 0 when it is time to anneal.

    `affordable` is the width that the whole allowance would pay for.
    """
    narrow = min(max(int(affordable * _LEARNING / _LESSONS), 1), 64)
    if progress + narrow / affordable < learning:
        return narrow
    share = (0.7 if jobs < LONG else 0.95) - progress
    return min(int(share * affordable), _widest(jobs)) if share > 0.1 else 0
