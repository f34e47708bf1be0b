"""What one end of the search tells the other: the least waste of each set of last jobs."""

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    entry,
    minimum,
    ready,
    run,
    stop_flag,
    stopped,
    traced,
)
from bhfsp.proof.layers.expand import Layer
from bhfsp.proof.layers.levels import End, Level
from bhfsp.proof.layers.pruning import Reserves
from bhfsp.proof.layers.states import LANES, Shop, width_of
from bhfsp.proof.layers.window import Window
from bhfsp.solving import Budget


def sources_for(end: End, other: End) -> list[tuple[int, Level]]:
    """For each row of the reserves of an end's next step: the other's stage, and its layer.

    The jobs that the two have let into a stage must not outnumber all jobs. Where a stage holds
    jobs, one must be between them.
    """
    (jobs, stages), sources = end.window.times.shape, []
    for stage, entered in enumerate(end.window.entered[end.stack[-1].depth + 1].tolist()):
        holds_jobs = 0 < stage < stages - 1 and end.window.machines[stage] > 1
        theirs = stages - 1 - stage
        sources.append((theirs, other.deepest_with(theirs, max(jobs - entered - holds_jobs, 0))))
    return sources + [(stages, sources[0][1])] * end.shop.is_flow_shop


def make_reserves(
    budget: Budget, other: End, sources: list[tuple[int, Level]], bits: int, threads: int
) -> Reserves | None:
    """With 2 ** bits sets of jobs. None if the budget ends first."""
    waste = np.empty((len(sources), 1 << bits), other.shop.times.dtype)
    codes, stop = _job_codes(other.window.mirror, bits), stop_flag()
    todo = [
        (row, ready(budget, fill_reserve, other.shop, level.layer, codes, row, stop, stage))
        for row, (stage, level) in zip(waste, sources, strict=True)
    ]

    rows = iter(todo)  # which the threads share

    def fill() -> None:
        for row, call in rows:
            row[:] = 2 ** (8 * row.itemsize - 1) - 1
            call()

    is_small = waste.size + 64 * sum(level.size for _, level in sources) < 10**6
    run(budget, stop, [fill] * threads, is_brief=is_small)
    return None if stop[0] else Reserves(waste, codes)


def _job_codes(window: Window, bits: int) -> Array:
    """A bit for each of the jobs that could best come last. The others count as always at hand."""
    loads = window.times.sum(axis=0) / window.machines
    after = window.tails + window.times.sum(axis=1) - window.times.cumsum(axis=1).T
    lateness = (loads / max(loads.max(), 1)) ** 8 @ after
    codes = np.zeros(len(window.times) + 1, np.int64)
    chosen = np.sort(np.argsort(lateness, kind="stable")[:bits])
    codes[1 + chosen] = 1 << np.arange(len(chosen))
    return codes


@entry("the bounds between the two ends")
def fill_reserve(
    shop: Shop, layer: Layer, codes: Array, waste: Array, stop: Array, stage: int
) -> None:
    """Gives each set the least waste of any state whose jobs at the stage are all in that set.

    `shop` and `layer` are the other end's. One past the last stage stands for all together.
    """
    stages, width = len(shop.times), width_of(shop)
    low, high = (stage, stage + 1) if stage < stages else (0, stages)
    for group in range(len(layer.sets)):
        if stopped(stop):
            return
        work = index = 0
        for job in range(1, len(codes)):
            waits = layer.sets[group] >> job & 1
            index += (1 - waits) * codes[job]
            for each in range(low, high):
                work += (1 - waits) * shop.times[each, job]
        for number in range(layer.begins[group], layer.ends[group]):
            state, lost, entered = layer.states[number * width :], -work, index
            for machine in range(shop.first[low], shop.first[high]):
                lost += state[machine]
            for at in range(shop.held[0], shop.held[low]):
                lost, entered = lost + shop.times[low, state[at]], entered - codes[state[at]]
            waste[entered] = min(waste[entered], max(lost, 0))
    _spread_to_supersets(waste, len(waste))


@traced
def _spread_to_supersets(f: Function, waste: Memory, size: Value) -> None:
    """For each bit in turn, a set with it takes the value of the set without, if that is less."""
    with f.loop(0, size >> 5) as part:
        values = waste.load(part * LANES, LANES)
        for bit in 1, 2, 4, 8, 16:
            values = minimum(values, values.shuffled([lane & ~bit for lane in range(LANES)]))
        waste[part * LANES] = values
        # The part has ended a block for each of its lowest bits that are set.
        with f.loop(0, (part & ~(part + 1)).ones()) as level:
            half = f.constant(LANES) << level
            upper = waste + (part + 1) * LANES + (f.constant(0) - half)
            lower = upper + (f.constant(0) - half)
            with f.loop(0, half >> 5) as at:
                upper[at * LANES] = minimum(
                    upper.load(at * LANES, LANES), lower.load(at * LANES, LANES)
                )
    f.give(0)
