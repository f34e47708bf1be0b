"""Beam search: builds a sequence job by job, and keeps the least wasteful prefixes.

A prefix's score is a weighted sum of the times at which the machines fall free, less a credit for
each job in it. With a job's weighted work as its credit, what remains is idle and blocked time.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import MAX_LANES, WORST, Pricer, finish, makespan_of
from bhfsp.heuristics.search.outlook import Outlook, cost_ahead, look_from, reprice
from bhfsp.heuristics.search.walk import BATCHES, Walk, arrive
from bhfsp.instances import Array
from bhfsp.jit import call, copy, entry, inline, kernel, stopped

_SCORE, _PARENT, _SLOT = range(3)
_CREDIT, _HASH = range(2)
_NO_SCORE = 2**63 - 1
_MAX_NODES = 2_000_000  # width × jobs, which the family tree has to hold


class Beam(NamedTuple):
    """Room for a beam search. An array whose first size is 2 holds this level and the next."""

    expand: int
    weights: Array  # of the machines
    credits: Array  # of the jobs
    codes: Array  # of the jobs: random, and equal for identical ones
    outlook: Outlook
    scores: Array  # what `expand` gives
    states: Array
    facts: Array
    waiting: Array  # each node's candidates for the next place
    tree: Array  # level × node: the parent and the job
    children: Array  # a heap of the best children, the worst on top
    best_of_kind: (
        Array  # the best score among duplicates: the same set of jobs, and the same last one
    )


def widest(jobs: int) -> int:
    return min(8192, _MAX_NODES // jobs)


def new_beam(pricer: Pricer, expand: int, weights: Array, codes: Array, outlook: Outlook) -> Beam:
    jobs = len(codes)
    width, candidates = widest(jobs), min(jobs, 128 if jobs <= 500 else 64)
    return Beam(
        expand,
        weights,
        credits=np.zeros(jobs, np.int64),
        codes=codes,
        outlook=outlook,
        scores=np.zeros(2 * MAX_LANES, np.int64),
        states=np.empty((2, width, pricer.code.trail.shape[1]), np.uint8),
        facts=np.empty((2, width, 2), np.int64),
        waiting=np.zeros((2, width, candidates + MAX_LANES), np.uint16),
        tree=np.empty((jobs, width, 2), np.int16),
        children=np.empty((width, 3), np.int64),
        best_of_kind=np.empty(16 * width, np.int64),
    )


@entry("beam search")
def beam_search(walk: Walk, pricer: Pricer, beam: Beam, end: int, width: int) -> None:
    """Reorders walk.sequence[:end].

    In a long sequence, only the next few unplaced jobs are candidates for a place.
    """
    sequence, nodes, level = walk.sequence, 1, 0
    candidates = min(end, beam.waiting.shape[2] - MAX_LANES)
    copy(beam.waiting[0, 0], sequence[:candidates])
    copy(beam.states[0, 0], pricer.code.trail[0])
    beam.facts[0, 0] = 0
    while level < end and not stopped(pricer.stop):
        walk.facts[BATCHES] += nodes * -(-candidates // pricer.lanes)
        _select(pricer, beam, level, nodes, candidates, width)
        arriving = sequence[level + candidates] if level + candidates < end else -1
        nodes = _grow(pricer, beam, level, width, candidates, arriving)
        candidates -= arriving < 0
        level += 1
    best, least = 0, WORST
    for node in range(nodes if level == end else 0):
        makespan = finish(pricer, beam.states[level % 2, node], sequence, end, len(sequence))
        if makespan < least:
            best, least = node, makespan
    copy(sequence[level:], beam.waiting[level % 2, best, :candidates])
    for earlier in range(level - 1, -1, -1):
        best, sequence[earlier] = beam.tree[earlier, best, 0], beam.tree[earlier, best, 1]
    arrive(walk, makespan_of(pricer, sequence, len(sequence)))


@kernel
def _select(
    pricer: Pricer, beam: Beam, level: int, nodes: int, candidates: int, width: int
) -> None:
    """Fills the heap with the best children of a level's nodes."""
    children, best_of_kind, facts = (
        beam.children[:width],
        beam.best_of_kind[: 16 * width],
        beam.facts[level % 2],
    )
    children[:] = _NO_SCORE
    best_of_kind[:] = _NO_SCORE
    is_sum = len(beam.outlook.costs) > 0
    look_from(beam.outlook, level)
    for node in range(nodes):
        state, waiting = beam.states[level % 2, node], beam.waiting[level % 2, node]
        ahead = cost_ahead(beam.outlook, waiting[:candidates]) if is_sum else 0.0
        for first in range(0, candidates, pricer.lanes):
            arrays = waiting[first:], beam.weights, beam.scores
            call(beam.expand, (pricer.code.table, state, *arrays))
            count = min(pricer.lanes, candidates - first)
            if is_sum:
                reprice(beam.outlook, level, ahead, waiting[first : first + count], beam.scores)
            for lane in range(count):
                job = waiting[first + lane]
                score = beam.scores[lane] - facts[node, _CREDIT] - beam.credits[job]
                if score < children[0, _SCORE]:
                    kind = _kind(beam, facts[node, _HASH], job, width)
                    if score < best_of_kind[kind]:
                        best_of_kind[kind] = score
                        _replace_worst(children, score, node, first + lane)


@kernel
def _grow(
    pricer: Pricer, beam: Beam, level: int, width: int, candidates: int, arriving: int
) -> int:
    """Makes the next level's nodes out of the children that no duplicate has beaten since."""
    now, then, nodes = level % 2, 1 - level % 2, 0
    for child in range(width - 1, -1, -1):
        score, parent, slot = beam.children[child]
        if score == _NO_SCORE:
            continue
        job, facts = beam.waiting[now, parent, slot], beam.facts[now, parent]
        if score > beam.best_of_kind[_kind(beam, facts[_HASH], job, width)]:
            continue
        pricer.scratch[0] = job
        source, target = beam.states[now, parent], beam.states[then, nodes]
        call(pricer.code.trace, (pricer.code.table, source, pricer.scratch, 1, target))
        beam.facts[then, nodes, _CREDIT] = facts[_CREDIT] + beam.credits[job]
        beam.facts[then, nodes, _HASH] = facts[_HASH] + beam.codes[job]
        waiting = beam.waiting[then, nodes]
        copy(waiting, beam.waiting[now, parent, :candidates])
        waiting[slot] = arriving if arriving >= 0 else waiting[candidates - 1]
        beam.tree[level, nodes, 0], beam.tree[level, nodes, 1] = parent, job
        nodes += 1
    return nodes


@inline
def _kind(beam: Beam, set_hash: int, job: int, width: int) -> int:
    mixed = (set_hash ^ (beam.codes[job] >> 24)) & 0xFFFFFFFF
    return mixed * 16 * width >> 32


@inline
def _replace_worst(heap: Array, score: int, parent: int, slot: int) -> None:
    at, child = 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and heap[child + 1, _SCORE] > heap[child, _SCORE]:
            child += 1
        if score >= heap[child, _SCORE]:
            break
        heap[at, 0], heap[at, 1], heap[at, 2] = heap[child, 0], heap[child, 1], heap[child, 2]
        at, child = child, 2 * child + 1
    heap[at, _SCORE], heap[at, _PARENT], heap[at, _SLOT] = score, parent, slot
