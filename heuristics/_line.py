"""A line ready to price sequences and batches of moves. Every algorithm decodes through it."""

from typing import Any, NamedTuple

import numpy as np

from bhfsp._jit.kernels import copy, entry, inline, kernel
from bhfsp._jit.primitives import call
from bhfsp._jit.running import stopped
from bhfsp.heuristics._pools import pooled_makespan
from bhfsp.heuristics._scalar import Shop, scalar_makespan
from bhfsp.heuristics._vector.batch import BIAS_STAGE, DISPLACED, IS_SWAP, MOVED, SOURCE, TARGET
from bhfsp.instances._ticks import Array

WORST = 2**52  # above every makespan, and small enough to multiply by a machine count


class Code(NamedTuple):
    """A vector decoder's arrays of bytes, and its functions' addresses: 0 for a scalar line."""

    table: Array
    trail: Array  # row n is the state after the first n jobs of `Line.traced`
    trace: int = 0
    price: int = 0
    largest: int = WORST  # a makespan this large may stand for a larger one


class Bottleneck(NamedTuple):
    stage: int
    machines: int
    work: int
    least_tail: int


class Line(NamedTuple):
    shop: Shop
    overtaking: bool
    code: Code
    bottleneck: Bottleneck
    lanes: int
    batch: Array  # the moves to price next
    makespans: Array  # what each of them leads to
    traced: Array  # the jobs whose states the trail holds, ended by −1
    scratch: Array
    stop: Array


@entry("the pricing of a sequence")
def makespan_of(line: Line, sequence: Array, length: int) -> int:
    """The makespan of sequence[:length]. It may overwrite the batch."""
    if not line.code.trace:
        return _scalar(line, sequence[:length])
    if not line.overtaking:
        return trace(line, sequence, length)
    trace(line, sequence, length)
    return finish(line, line.code.trail[length], sequence, length, length)


@kernel
def finish(line: Line, state: Array, sequence: Array, begin: int, length: int) -> int:
    """The makespan when sequence[begin:length] follows a state."""
    for lane in range(line.lanes):
        propose(line, lane, sequence, 0, 0, False)  # a move that changes nothing
    _call_price(line, state, sequence, begin, length, line.code.largest)
    return line.makespans[0]


@inline
def propose(line: Line, lane: int, sequence: Array, source: int, target: int, swap: bool) -> None:
    """Puts a move into the batch. Lanes are filled from 0."""
    line.batch[SOURCE, lane] = source
    line.batch[TARGET, lane] = target
    line.batch[IS_SWAP, lane] = swap
    line.batch[MOVED, lane] = sequence[source]
    line.batch[DISPLACED, lane] = sequence[target]
    line.batch[BIAS_STAGE, lane] = -1


@kernel
def price(line: Line, sequence: Array, length: int, count: int, cutoff: int) -> bool:
    """Prices the batch's `count` moves on sequence[:length], into `line.makespans`.

    False means that none gets below `cutoff`, and that the makespans are not filled in.
    The jobs that are not yet in the sequence must stand behind it, in sequence[length:].
    """
    batch, bottleneck = line.batch, line.bottleneck
    if not line.code.price:
        for lane in range(count):
            copy(line.scratch, sequence[:length])
            play(line, lane, line.scratch)
            line.makespans[lane] = (
                WORST if stopped(line.stop) else _scalar(line, line.scratch[:length])
            )
        return True

    work = bottleneck.work
    for job in sequence[length:]:
        work -= line.shop.times[job, bottleneck.stage]
    allowed_waste = bottleneck.machines * (cutoff - 1 - bottleneck.least_tail) - work
    if allowed_waste < 0:
        return False
    begin = length
    for lane in range(count):
        begin = min(begin, min(batch[SOURCE, lane], batch[TARGET, lane]))
    if count < line.lanes:
        for row in range(BIAS_STAGE + 1):
            batch[row, count:] = batch[row, count - 1]
    trace(line, sequence, begin)
    return _call_price(line, line.code.trail[begin], sequence, begin, length, allowed_waste)


@inline
def _call_price(
    line: Line, state: Array, sequence: Array, begin: int, length: int, waste: int
) -> bool:
    code, moves = line.code, (sequence, begin, length, line.batch)
    results = min(waste, code.largest), line.makespans
    return call(code.price, (code.table, state, *moves, *results)) != 0


@kernel
def _scalar(line: Line, sequence: Array) -> int:
    if line.overtaking:
        return pooled_makespan(line.shop, sequence)
    return scalar_makespan(line.shop, sequence)


@inline
def trace(line: Line, sequence: Array, end: int) -> int:
    """Brings the trail up to sequence[:end], from where it last differed."""
    code, traced, begin = line.code, line.traced, 0
    while begin < end and traced[begin] == sequence[begin]:
        begin += 1
    if begin < end:
        copy(traced[begin:end], sequence[begin:end])
        traced[end] = -1
    jobs = sequence[begin:], end - begin
    return call(code.trace, (code.table, code.trail[begin], *jobs, code.trail[begin + 1 :]))


@inline
def lane_move(line: Line, lane: int) -> tuple[Any, Any]:
    """The source and the target of a lane's move."""
    return np.int64(line.batch[SOURCE, lane]), np.int64(line.batch[TARGET, lane])


@inline
def play(line: Line, lane: int, sequence: Array) -> None:
    """Makes the move that a lane of the batch stands for."""
    source, target = lane_move(line, lane)
    if line.batch[IS_SWAP, lane]:
        exchange(sequence, source, target)
    else:
        shift(sequence, source, target)


@inline
def exchange(sequence: Array, one: int, other: int) -> None:
    sequence[one], sequence[other] = sequence[other], sequence[one]


@inline
def shift(sequence: Array, source: int, target: int) -> None:
    """Takes the job at `source` out, and inserts it so that it stands at `target`."""
    job = sequence[source]
    for position in range(source, target):
        sequence[position] = sequence[position + 1]
    for position in range(source, target, -1):
        sequence[position] = sequence[position - 1]
    sequence[target] = job
