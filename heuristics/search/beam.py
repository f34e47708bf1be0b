"""Beam search: builds a sequence job by job, and keeps the least wasteful prefixes.

A prefix's score is a weighted sum of the times at which the machines fall free, less a credit for
each job in it. With a job's weighted work as its credit, what remains is idle and blocked time.

Threads can share a beam. Each has a *part*: it expands some of a level's nodes, and keeps the best
of their children. They meet twice a level, so the result does not depend on their timing.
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
    scores: Array  # what `expand` gives, for each part
    counts: Array  # of each part's nodes
    states: Array
    facts: Array
    waiting: Array  # each node's candidates for the next place
    tree: Array  # level × node: the parent and the job
    children: Array  # for each part, a heap of the best children with the worst on top
    best_of_kind: Array  # the best score among duplicates: the same jobs, and the same last one


class _Part(NamedTuple):
    number: int
    parts: int
    room: int  # for each one's nodes
    width: int  # of each, at this level


def widest(jobs: int) -> int:
    return min(2**15, _MAX_NODES // jobs)


def new_beam(
    pricer: Pricer, expand: int, weights: Array, codes: Array, outlook: Outlook, threads: int
) -> Beam:
    jobs = len(codes)
    width, candidates = widest(jobs), min(jobs, 128 if jobs <= 500 else 64)
    return Beam(
        expand,
        weights,
        credits=np.zeros(jobs, np.int64),
        codes=codes,
        outlook=outlook,
        scores=np.zeros((threads, 3 * MAX_LANES), np.int64),  # no two parts share a cache line
        counts=np.zeros((2, threads), np.int64),
        states=np.empty((2, width, pricer.code.trail.shape[1]), np.uint8),
        facts=np.empty((2, width, 2), np.int64),
        waiting=np.zeros((2, width, candidates + MAX_LANES), np.uint16),
        tree=np.empty((jobs, width, 2), np.int16),
        children=np.empty((width, 3), np.int64),
        best_of_kind=np.empty(16 * width, np.int64),
    )


@entry("beam search")
def beam_search(
    walk: Walk, pricer: Pricer, beam: Beam, end: int, width: int, number: int, parts: int, meet: int
) -> None:
    """Reorders walk.sequence[:end]. Only the next few unplaced jobs are candidates for a place.

    `meet`, if given, waits for the other parts. Given a level, it tells the width for it, up to
    `width`, or 0 to stop.
    """
    sequence, room, level = walk.sequence, width // parts, 0
    candidates = min(end, beam.waiting.shape[2] - MAX_LANES)
    if number == 0:
        copy(beam.waiting[0, 0], sequence[:candidates])
        copy(beam.states[0, 0], pricer.code.trail[0])
        beam.facts[0, 0], beam.counts[0], beam.counts[0, 0] = 0, 0, 1
    while True:
        width = call(meet, (level,)) if meet else width * (not stopped(pricer.stop))
        part = _Part(number, parts, room, min(-(-width // parts), room))
        if width == 0 or level == end:
            break
        for owner in range(parts if number == 0 else 0):
            walk.facts[BATCHES] += beam.counts[level % 2, owner] * -(-candidates // pricer.lanes)
        _select(pricer, beam, part, level, candidates)
        if meet:
            call(meet, (-1,))
        arriving = sequence[level + candidates] if level + candidates < end else -1
        _grow(pricer, beam, part, level, candidates, arriving)
        candidates -= arriving < 0
        level += 1
    if number == 0:
        best = _best_node(pricer, beam, part, sequence, level, level == end)
        copy(sequence[level:], beam.waiting[level % 2, best, :candidates])
        for earlier in range(level - 1, -1, -1):
            best, sequence[earlier] = beam.tree[earlier, best, 0], beam.tree[earlier, best, 1]
        arrive(walk, makespan_of(pricer, sequence, len(sequence)))


@inline
def _best_node(
    pricer: Pricer, beam: Beam, part: _Part, sequence: Array, level: int, is_complete: bool
) -> int:
    """The one that the rest of the sequence suits best; of a beam that was stopped, any."""
    best, least = -1, WORST
    for owner in range(part.parts):
        for node in range(owner * part.room, owner * part.room + beam.counts[level % 2, owner]):
            if not is_complete:
                return node
            makespan = finish(pricer, beam.states[level % 2, node], sequence, level, len(sequence))
            if best < 0 or makespan < least:
                best, least = node, makespan
    return best


@kernel
def _select(pricer: Pricer, beam: Beam, part: _Part, level: int, candidates: int) -> None:
    """Fills the part's heap with the best children of its share of a level's nodes."""
    first, facts, scores = part.number * part.room, beam.facts[level % 2], beam.scores[part.number]
    children = beam.children[first : first + part.width]
    best_of_kind = beam.best_of_kind[16 * first : 16 * (first + part.width)]
    children[:] = _NO_SCORE
    best_of_kind[:] = _NO_SCORE
    is_sum = len(beam.outlook.costs) > 0
    look_from(beam.outlook, level)
    for index in range(_most(beam.counts[level % 2, : part.parts])):
        owner = (part.number + index) % part.parts
        if index >= beam.counts[level % 2, owner]:
            continue
        node = owner * part.room + index
        state, waiting = beam.states[level % 2, node], beam.waiting[level % 2, node]
        ahead = cost_ahead(beam.outlook, waiting[:candidates]) if is_sum else 0.0
        for slot in range(0, candidates, pricer.lanes):
            call(beam.expand, (pricer.code.table, state, waiting[slot:], beam.weights, scores))
            count = min(pricer.lanes, candidates - slot)
            if is_sum:
                reprice(beam.outlook, level, ahead, waiting[slot : slot + count], scores)
            for lane in range(count):
                job = waiting[slot + lane]
                score = scores[lane] - facts[node, _CREDIT] - beam.credits[job]
                if score < children[0, _SCORE]:
                    kind = _kind(beam, facts[node, _HASH], job, part.width)
                    if score < best_of_kind[kind]:
                        best_of_kind[kind] = score
                        _replace_worst(children, score, node, slot + lane)


@kernel
def _grow(
    pricer: Pricer, beam: Beam, part: _Part, level: int, candidates: int, arriving: int
) -> None:
    """Makes the next level's nodes out of the children that no duplicate has beaten."""
    now, then, entering = level % 2, 1 - level % 2, beam.scores[part.number]
    node = first = part.number * part.room
    for child in range(first + part.width - 1, first - 1, -1):
        score, parent, slot = beam.children[child]
        if score == _NO_SCORE:
            continue
        job, facts = beam.waiting[now, parent, slot], beam.facts[now, parent]
        if _is_beaten(beam, part, _kind(beam, facts[_HASH], job, part.width), score):
            continue
        entering[0] = job
        source, target = beam.states[now, parent], beam.states[then, node]
        call(pricer.code.trace, (pricer.code.table, source, entering, 1, target))
        beam.facts[then, node, _CREDIT] = facts[_CREDIT] + beam.credits[job]
        beam.facts[then, node, _HASH] = facts[_HASH] + beam.codes[job]
        waiting = beam.waiting[then, node]
        copy(waiting, beam.waiting[now, parent, :candidates])
        waiting[slot] = arriving if arriving >= 0 else waiting[candidates - 1]
        beam.tree[level, node, 0], beam.tree[level, node, 1] = parent, job
        node += 1
    beam.counts[then, part.number] = node - first


@inline
def _most(counts: Array) -> int:
    most = 0
    for count in counts:
        most = max(most, count)
    return most


@inline
def _is_beaten(beam: Beam, part: _Part, kind: int, score: int) -> bool:
    for other in range(part.parts):
        if beam.best_of_kind[16 * part.room * other + kind] < score + (other < part.number):
            return True
    return False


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
