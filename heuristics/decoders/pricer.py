"""A decoder as kernels use it, to price sequences and batches of moves."""

from typing import Any, NamedTuple

import numpy as np

from bhfsp.heuristics.decoders.batch import BIAS_STAGE, DISPLACED, IS_SWAP, MOVED, SOURCE, TARGET
from bhfsp.heuristics.decoders.scores import WORST
from bhfsp.heuristics.decoders.shop import Bottleneck
from bhfsp.instances import Array
from bhfsp.jit import call, call_bound, copy, entry, inline, kernel, stopped


class Code(NamedTuple):
    """A vector decoder's arrays of bytes, and its functions' addresses: 0 if it is scalar."""

    table: Array
    trail: Array  # row n is the state after the first n jobs of `Pricer.traced`
    trace: int = 0
    price: int = 0
    largest: int = WORST  # a makespan this large may stand for a larger one


class Pricer(NamedTuple):
    times: Array
    keeps_order: bool  # then a sequence's last state holds its makespan
    scalar: Array  # the handle of a call that prices `scratch`, if there is no vector code
    code: Code
    bottleneck: Bottleneck
    lanes: int
    batch: Array  # the moves to price next
    makespans: Array  # what each of them leads to
    traced: Array  # the jobs whose states the trail holds, ended by −1
    scratch: Array
    stop: Array


@entry("the pricing of a sequence")
def makespan_of(pricer: Pricer, sequence: Array, length: int) -> int:
    """The makespan of sequence[:length]. It may overwrite the batch."""
    if not pricer.code.trace:
        copy(pricer.scratch, sequence[:length])
        return call_bound(pricer.scalar, length)
    if pricer.keeps_order:
        return trace(pricer, sequence, length)
    trace(pricer, sequence, length)
    return finish(pricer, pricer.code.trail[length], sequence, length, length)


@kernel
def finish(pricer: Pricer, state: Array, sequence: Array, begin: int, length: int) -> int:
    """The makespan when sequence[begin:length] follows a state."""
    for lane in range(pricer.lanes):
        propose(pricer, lane, sequence, 0, 0, False)  # a move that changes nothing
    _call_price(pricer, state, sequence, begin, length, pricer.code.largest)
    return pricer.makespans[0]


@inline
def propose(
    pricer: Pricer, lane: int, sequence: Array, source: int, target: int, swap: bool
) -> None:
    """Puts a move into the batch. Lanes are filled from 0."""
    pricer.batch[SOURCE, lane] = source
    pricer.batch[TARGET, lane] = target
    pricer.batch[IS_SWAP, lane] = swap
    pricer.batch[MOVED, lane] = sequence[source]
    pricer.batch[DISPLACED, lane] = sequence[target]
    pricer.batch[BIAS_STAGE, lane] = -1


@kernel
def price(pricer: Pricer, sequence: Array, length: int, count: int, cutoff: int) -> bool:
    """Prices the batch's `count` moves on sequence[:length], into `pricer.makespans`.

    False means that none gets below `cutoff`, and that the makespans are not filled in.
    The jobs that are not yet in the sequence must stand behind it, in sequence[length:].
    """
    batch, bottleneck = pricer.batch, pricer.bottleneck
    if not pricer.code.price:
        for lane in range(count):
            copy(pricer.scratch, sequence[:length])
            play(pricer, lane, pricer.scratch)
            pricer.makespans[lane] = (
                WORST if stopped(pricer.stop) else call_bound(pricer.scalar, length)
            )
        return True

    work = bottleneck.work
    for job in sequence[length:]:
        work -= pricer.times[job, bottleneck.stage]
    allowed_waste = bottleneck.machines * (cutoff - 1 - bottleneck.least_tail) - work
    if allowed_waste < 0:
        return False
    begin = length
    for lane in range(count):
        begin = min(begin, min(batch[SOURCE, lane], batch[TARGET, lane]))
    if count < pricer.lanes:
        for row in range(BIAS_STAGE + 1):
            batch[row, count:] = batch[row, count - 1]
    trace(pricer, sequence, begin)
    return _call_price(pricer, pricer.code.trail[begin], sequence, begin, length, allowed_waste)


@inline
def _call_price(
    pricer: Pricer, state: Array, sequence: Array, begin: int, length: int, waste: int
) -> bool:
    code, moves = pricer.code, (sequence, begin, length, pricer.batch)
    results = min(waste, code.largest), pricer.makespans
    return call(code.price, (code.table, state, *moves, *results)) != 0


@inline
def trace(pricer: Pricer, sequence: Array, end: int) -> int:
    """Brings the trail up to sequence[:end], from where it last differed."""
    code, traced, begin = pricer.code, pricer.traced, 0
    while begin < end and traced[begin] == sequence[begin]:
        begin += 1
    if begin < end:
        copy(traced[begin:end], sequence[begin:end])
        traced[end] = -1
    jobs = sequence[begin:], end - begin
    return call(code.trace, (code.table, code.trail[begin], *jobs, code.trail[begin + 1 :]))


@inline
def lane_move(pricer: Pricer, lane: int) -> tuple[Any, Any]:
    """The source and the target of a lane's move."""
    return np.int64(pricer.batch[SOURCE, lane]), np.int64(pricer.batch[TARGET, lane])


@inline
def play(pricer: Pricer, lane: int, sequence: Array) -> None:
    """Makes the move that a lane of the batch stands for."""
    source, target = lane_move(pricer, lane)
    if pricer.batch[IS_SWAP, lane]:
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
