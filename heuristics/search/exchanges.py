"""Annealing on a plain line with one machine at every stage, by exchanges of blocks.

A block is a run of neighbouring jobs, and may be empty: then the exchange is an insertion.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import SHORT_BLOCK, FlowShop, Pricer, Pricers
from bhfsp.heuristics.search.walk import BATCHES, CURRENT, Walk, arrive, is_over, threshold
from bhfsp.instances import Array
from bhfsp.jit import below, call, copy, entry, inline, kernel

_LONG = 0  # stands for any length above `SHORT_BLOCK`
_LENGTHS = (1, 0), (1, 1), (_LONG, 0)
_WINDOW = 512  # jobs, which keeps a move's cost apart from the length of the sequence
_BLOCKS, _NEAR = 16, 2  # a batch tries so many blocks everywhere, and so many exchanges nearby


class Cuts(NamedTuple):
    """The arrays and the functions of `FlowShop`."""

    columns: Array
    estimates: Array
    lengths: Array  # of the two blocks, to draw from
    survey: int
    price_span: int
    estimate: int


def new_cuts(pricers: Pricers, decoder: FlowShop) -> Cuts:
    columns, names = decoder.new_cuts(), ("survey", "price_span", "estimate")
    functions = (pricers.address(decoder, name) for name in names)
    return Cuts(columns, +columns[0], np.array(_LENGTHS, np.int64), *functions)


@entry("annealing for flow shops")
def anneal_exchanges(
    walk: Walk, pricer: Pricer, cuts: Cuts, first: int, temperature: float, batches: int
) -> None:
    """Like `anneal`. In a long sequence, it takes one window after another."""
    jobs = len(walk.sequence)
    while batches and not is_over(walk, pricer):
        begin = first + below(walk.rng, jobs - first + _WINDOW // 2) - _WINDOW * 3 // 4
        begin = max(first, min(begin, jobs - _WINDOW))
        window = begin, min(begin + _WINDOW, jobs)
        call(cuts.survey, (pricer.code.table, walk.sequence, cuts.columns, 0, 0, jobs, jobs))
        for _ in range(min(batches, _WINDOW)):
            if is_over(walk, pricer):
                break
            batches -= 1
            walk.facts[BATCHES] += 1
            if walk.facts[CURRENT] < walk.ceiling:  # or else the cuts may not hold their times
                _try_blocks(walk, pricer, cuts, window, temperature)


@inline
def _try_blocks(
    walk: Walk, pricer: Pricer, cuts: Cuts, window: tuple[int, int], temperature: float
) -> None:
    first, last = window
    for _ in range(_BLOCKS):
        own, other = cuts.lengths[below(walk.rng, len(cuts.lengths))]
        if own == _LONG:
            own = SHORT_BLOCK + 1 + below(walk.rng, (last - first) // 3)
        if own >= last - first:
            continue
        position, cutoff = (
            first + below(walk.rng, last - first - own + 1),
            threshold(walk, temperature),
        )
        facts = position, own, other, walk.facts[CURRENT]
        if call(cuts.estimate, (cuts.columns, *window, *facts, cuts.estimates)) < cutoff:
            cut = _any_below(walk, cuts.estimates, window, cutoff)
            if cut > position:
                _try(walk, pricer, cuts, window, position, own, cut, other, cutoff)
            else:
                _try(walk, pricer, cuts, window, cut, other, position, own, cutoff)
    for _ in range(_NEAR):  # estimates are poor for blocks that lie close together
        own, between, other = 1 + below(walk.rng, 2), below(walk.rng, 3), 1 + below(walk.rng, 2)
        room = last - first - own - between - other
        if room >= 0:
            position, cutoff = first + below(walk.rng, room + 1), threshold(walk, temperature)
            _try(walk, pricer, cuts, window, position, own, position + own + between, other, cutoff)


@inline
def _any_below(walk: Walk, estimates: Array, window: tuple[int, int], cutoff: int) -> int:
    chosen = seen = 0
    for cut in range(window[0], window[1] + 1):
        if np.int64(estimates[cut]) < cutoff:
            seen += 1
            chosen = cut if below(walk.rng, seen) == 0 else chosen
    return chosen


@kernel
def _try(
    walk: Walk,
    pricer: Pricer,
    cuts: Cuts,
    window: tuple[int, int],
    early: int,
    early_length: int,
    late: int,
    late_length: int,
    cutoff: int,
) -> None:
    """Exchanges two blocks, if the exact makespan is then below the cutoff."""
    sequence, changed, end = walk.sequence, pricer.scratch, late + late_length
    copy(changed[early:], sequence[late:end])
    copy(changed[early + late_length :], sequence[early + early_length : late])
    copy(changed[end - early_length :], sequence[early : early + early_length])
    table = pricer.code.table
    makespan = call(cuts.price_span, (table, changed, cuts.columns, early, end))
    if makespan < cutoff:
        copy(sequence[early:], changed[early:end])
        call(cuts.survey, (table, sequence, cuts.columns, window[0], early, end, window[1]))
        arrive(walk, makespan)
