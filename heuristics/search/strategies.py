"""The ways to spend an allowance of effort on annealing a solution."""

from bhfsp.heuristics.decoders import FlowShop
from bhfsp.heuristics.search.profile import Cooling
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.walk import BATCHES, BEST
from bhfsp.heuristics.search.walker import Walker

BATCHES_A_SECOND = 250_000  # roughly; it only makes both kinds of budget alike
FROZEN = Cooling(1e-6, 1e-6)
_ENDING = 25  # jobs
_STEPS = 100  # of the temperature


def anneal_hot(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Anneals from so hot that little of the origin survives; a short sequence, many times.

    The result may be worse than the origin, so that it tells what this strategy is worth.
    """
    end, hot = walker.effort + allowance, walker.profile.hot
    tries = int(min(max(allowance / _enough(walker), 1), 1000))
    best = cool(walker, origin, allowance / tries, hot, forgets=True)
    for left in range(tries - 1, 0, -1):
        if not walker.is_over:
            cooling = hot._replace(first=hot.first * (1 + left % 3))
            found = cool(walker, walker.shuffled(), (end - walker.effort) / left, cooling)
            best = min(best, found, key=lambda solution: solution.makespan)
    return best


def _enough(walker: Walker) -> float:
    """The effort past which a restart gains more than a slower cooling, fitted on random lines."""
    batches = 300 + walker.decoder.jobs**5 / 400
    if walker.pricers.problem.is_plain:
        batches *= 6 if isinstance(walker.decoder, FlowShop) else 2
    return batches / (1 if walker.budget.counts_work else BATCHES_A_SECOND)


def anneal_warm(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Anneals from a temperature that keeps most of the origin."""
    return cool(walker, origin, allowance, walker.profile.warm)


def anneal_ending(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Anneals only the last jobs, which a beam leaves in the worst state and are quick to price."""
    first = max(len(origin.sequence) - _ENDING, 0)
    return cool(walker, origin, allowance, walker.profile.ending, first)


def descend(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Takes no move that is worse, as a long sequence would have no time to recover."""
    return cool(walker, origin, allowance, FROZEN)


def break_ties(walker: Walker, origin: Solution, allowance: float) -> Solution:
    """Under a sum: anneals the makespan, so cold that the sum never grows."""
    return cool(walker, origin, allowance, walker.profile.ties)


def cool(
    walker: Walker,
    origin: Solution,
    allowance: float,
    cooling: Cooling,
    first: int = 0,
    forgets: bool = False,
) -> Solution:
    """Anneals sequence[first:]. If it `forgets`, the origin does not count as a result."""
    began, counted, batches = walker.effort, walker.walk.facts[BATCHES], 1
    walker.go_to(origin)
    inherited = max(walker.walk.facts[BEST], origin.makespan) if forgets else -1
    while (spent := walker.effort - began) < allowance and not walker.is_over:
        if spent > allowance / 5 and walker.walk.facts[BEST] == inherited:
            inherited = -1
            walker.forget_best()
        temperature = cooling.first * (cooling.last / max(cooling.first, 1e-9)) ** (
            spent / allowance
        )
        walker.anneal(first, temperature, batches)
        rate = (walker.walk.facts[BATCHES] - counted) / max(walker.effort - began, 1e-9)
        step = max(rate * allowance / _STEPS, 8)
        batches = max(1, int(min(step, rate * (began + allowance - walker.effort))))
    return walker.best()._replace(bonus=origin.bonus if origin.view == walker.view else None)
