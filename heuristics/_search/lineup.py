"""Who takes part in a knockout, and with what share of its effort."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from bhfsp.heuristics._search.recipes import LONG, melt, polish, rebuild, settle
from bhfsp.heuristics._search.solution import Solution, View
from bhfsp.heuristics._search.walker import Walker

SHORT = 30  # jobs, up to which biases gain more than a beam does
_FIRST_GO = 0.03


class Entrant(NamedTuple):
    view: View
    recipe: Callable[[Walker, Solution, float], Solution]


def openings(
    jobs: int, is_flow_shop: bool, vector: bool, keeps_start: bool
) -> Iterator[tuple[list[Entrant], float]]:
    """The first heats, in which every view has a go with the recipes that suit the size."""

    def heat(views: list[View], recipe: Callable[..., Solution]) -> tuple[list[Entrant], float]:
        return [Entrant(view, recipe) for view in views], _FIRST_GO * len(views)

    in_order = [View(overtaking=False, mirrored=mirrored) for mirrored in (False, True)]
    overtaking = [] if is_flow_shop else [view._replace(overtaking=True) for view in in_order]
    if not vector:  # and a mirrored schedule of this size might take too long to turn round
        yield heat(overtaking[:1] + in_order, settle if jobs >= LONG else melt)
        return
    if jobs < LONG:
        yield heat(overtaking + in_order, polish if keeps_start else melt)
    if jobs > SHORT:
        yield heat(overtaking + in_order, rebuild)
    else:
        yield heat([view._replace(biased=True) for view in overtaking], melt)
