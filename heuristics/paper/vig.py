"""VIG, the variant iterated greedy algorithm of Wang, Wang and Han (2023), Section 4."""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import Pricer, Pricers, makespan_of
from bhfsp.heuristics.paper.construct import DIRECTIONS, minmax_order, neh_order
from bhfsp.heuristics.paper.driver import Best, drive, next_iteration, offer
from bhfsp.heuristics.paper.moves import (
    accepts,
    cross,
    insert_rest,
    insertion_pass,
    remove_at_random,
    swap_pass,
    temperature_of,
)
from bhfsp.instances import MAX_JOBS, Array, non_negative, one_of, whole_number
from bhfsp.jit import copy, entry, kernel, new_rng
from bhfsp.solving import UNLIMITED, Outcome, Task


class Track(NamedTuple):
    """A working sequence, in the order in which it enters its own line."""

    pricer: Pricer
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
    task: Task,
    *,
    d: int = 3,
    alpha: float = 2200,
    tau: float = 0.5,
    decoding: str = "both",
    local_search: str = "swap",
) -> Outcome:
    """Two iterated greedy tracks: NEH decoded forward, and MME decoded backward."""
    settings = Settings(
        d=whole_number(d, "d", 1, MAX_JOBS),
        patience=max(1, int(min(non_negative(alpha, "alpha") // task.problem.num_jobs, UNLIMITED))),
        temperature=temperature_of(task.problem, non_negative(tau, "tau")),
        swaps=one_of(local_search, "local_search", ("swap", "insertion")) == "swap",
    )
    one_of(decoding, "decoding", (*DIRECTIONS, "both"))
    pricers = Pricers(task)

    def track(order: Array, mirrored: bool) -> Track:
        return Track(
            pricers.in_order(mirrored), mirrored, order, np.zeros(1, np.int64), +order, +order
        )

    def tracks() -> tuple[Track, Track]:
        return (
            track(neh_order(task), mirrored=decoding == "backward"),
            track(minmax_order(task), mirrored=decoding != "forward"),
        )

    return drive(task, pricers, _vig, lambda: (tracks(), settings, new_rng(task.seed)))


@entry("VIG")
def _vig(best: Best, tracks: tuple[Track, Track], settings: Settings, rng: Array) -> None:
    for track in tracks:
        _adopt(best, track, track.sequence, insert_rest(track.pricer, track.sequence, 0))
    stale = 0
    while next_iteration(best):
        stale += 1
        for track in tracks:
            pricer, candidate = track.pricer, track.candidate
            copy(candidate, track.sequence)
            makespan = insert_rest(pricer, candidate, remove_at_random(rng, candidate, settings.d))
            if settings.swaps:
                makespan = swap_pass(pricer, candidate, makespan)
            else:
                copy(track.spare, candidate)
                makespan = insertion_pass(pricer, candidate, len(candidate), track.spare, makespan)
            accepted = accepts(rng, makespan - track.makespan[0], settings.temperature)
            if accepted and _adopt(best, track, candidate, makespan):
                stale = 0
        if stale >= settings.patience:
            _cross_tracks(best, tracks, rng)
            stale = 0


@kernel
def _adopt(best: Best, track: Track, sequence: Array, makespan: int) -> bool:
    """Makes a sequence the track's own. True if it is the best so far."""
    copy(track.sequence, sequence)
    track.makespan[0] = makespan
    return offer(best, sequence, makespan, track.mirrored)


@kernel
def _cross_tracks(best: Best, tracks: tuple[Track, Track], rng: Array) -> None:
    for index in range(2):
        own, other = tracks[index], tracks[1 - index]
        # A mirrored track holds its jobs last to first.
        donor = other.sequence[:: 1 if own.mirrored == other.mirrored else -1]
        cross(rng, own.candidate, own.sequence, donor, own.spare)
    for track in tracks:
        child = track.candidate
        _adopt(best, track, child, makespan_of(track.pricer, child, len(child)))
