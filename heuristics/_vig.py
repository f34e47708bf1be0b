"""VIG, the variant iterated greedy algorithm of Wang, Wang and Han (2023), Section 4."""

from typing import NamedTuple

import numpy as np

from bhfsp._jit.kernels import copy, entry, kernel
from bhfsp._jit.rng import new_rng
from bhfsp.heuristics._construct import minmax_order, neh_order
from bhfsp.heuristics._decode import DIRECTIONS
from bhfsp.heuristics._incumbent import Incumbent, drive, next_iteration, offer
from bhfsp.heuristics._line import Line, makespan_of
from bhfsp.heuristics._lines import Lines
from bhfsp.heuristics._moves import (
    accepts,
    cross,
    insertion_pass,
    rebuild,
    remove_at_random,
    swap_pass,
    temperature_of,
)
from bhfsp.instances._budget import UNLIMITED, Budget, Outcome
from bhfsp.instances._errors import non_negative, one_of, whole_number
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_JOBS
from bhfsp.instances._ticks import Array


class Track(NamedTuple):
    """A working sequence, in the order in which it enters its own line."""

    line: Line
    mirrored: bool
    sequence: Array
    makespan: Array
    candidate: Array
    spare: Array


class Settings(NamedTuple):
    d: int
    patience: int
    temperature: float
    swaps: bool


def vig(
    instance: Instance,
    budget: Budget,
    *,
    d: int = 3,
    alpha: float = 2200,
    tau: float = 0.5,
    decoding: str = "both",
    local_search: str = "swap",
    _vector: bool = True,
) -> Outcome:
    """Two iterated greedy tracks: NEH decoded forward, and MME decoded backward."""
    settings = Settings(
        d=whole_number(d, "d", 1, MAX_JOBS),
        patience=max(1, int(min(non_negative(alpha, "alpha") // instance.num_jobs, UNLIMITED))),
        temperature=temperature_of(instance.ticks, non_negative(tau, "tau")),
        swaps=one_of(local_search, "local_search", ("swap", "insertion")) == "swap",
    )
    one_of(decoding, "decoding", (*DIRECTIONS, "both"))
    lines = Lines(budget, _vector)

    def track(order: Array, mirrored: bool) -> Track:
        return Track(lines.make(mirrored), mirrored, order, np.zeros(1, np.int64), +order, +order)

    def tracks() -> tuple[Track, Track]:
        return (
            track(neh_order(budget), mirrored=decoding == "backward"),
            track(minmax_order(budget), mirrored=decoding != "forward"),
        )

    return drive(lines, _vig, lambda: (tracks(), settings, new_rng(budget.seed)))


@entry("VIG")
def _vig(best: Incumbent, tracks: tuple[Track, Track], settings: Settings, rng: Array) -> None:
    for track in tracks:
        _settle(best, track, track.sequence, rebuild(track.line, track.sequence, 0))
    stale = 0
    while next_iteration(best):
        stale += 1
        for track in tracks:
            line, candidate = track.line, track.candidate
            copy(candidate, track.sequence)
            makespan = rebuild(line, candidate, remove_at_random(rng, candidate, settings.d))
            if settings.swaps:
                makespan = swap_pass(line, candidate, makespan)
            else:
                copy(track.spare, candidate)
                makespan = insertion_pass(line, candidate, len(candidate), track.spare, makespan)
            accepted = accepts(rng, makespan - track.makespan[0], settings.temperature)
            if accepted and _settle(best, track, candidate, makespan):
                stale = 0
        if stale >= settings.patience:
            _cross_tracks(best, tracks, rng)
            stale = 0


@kernel
def _settle(best: Incumbent, track: Track, sequence: Array, makespan: int) -> bool:
    """Makes a sequence the track's own. True if it is the best so far."""
    copy(track.sequence, sequence)
    track.makespan[0] = makespan
    return offer(best, sequence, makespan, track.mirrored)


@kernel
def _cross_tracks(best: Incumbent, tracks: tuple[Track, Track], rng: Array) -> None:
    for index in range(2):
        own, other = tracks[index], tracks[1 - index]
        # A mirrored track holds its jobs last to first.
        donor = other.sequence[:: 1 if own.mirrored == other.mirrored else -1]
        cross(rng, own.candidate, own.sequence, donor, own.spare)
    for track in tracks:
        child = track.candidate
        _settle(best, track, child, makespan_of(track.line, child, len(child)))
