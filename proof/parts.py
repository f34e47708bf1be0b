"""Which parts of a line are worth searching on their own, for a bound."""

from itertools import islice

import numpy as np

from bhfsp.instances import Problem
from bhfsp.proof.layers import Window
from bhfsp.proof.load import stage_loads

_MOST_PARTS, _MOST_HELD = 4, 8
_COST_OF_A_MACHINE = 0.04  # against 1 for having the busiest stage in the window


def parts_of(problem: Problem) -> list[Window]:
    """Around the busiest stage: for each number of held jobs, the window with the most load."""
    loads = np.array(stage_loads(problem), float)
    worth = (loads / max(loads.max(), 1)) ** 4 - _COST_OF_A_MACHINE * problem.usable_machines
    busiest, held = int(loads.argmax()), problem.usable_machines - 1
    spans = [
        (begin, end)
        for begin in range(max(busiest - 10, 0), busiest + 1)
        for end in range(max(busiest + 1, begin + 2), min(busiest + 10, problem.num_stages) + 1)
    ]
    best = {
        int(held[begin + 1 : end - 1].sum()): (begin, end)
        for begin, end in sorted(spans, key=lambda span: worth[slice(*span)].sum())
    }
    windows = (Window.of(problem, *best[count]) for count in sorted(best) if count <= _MOST_HELD)
    useful = (window for window in windows if window.is_partial and window.fits_layers)
    return list(islice(useful, _MOST_PARTS))
