"""A line ready to price sequences and batches of moves. Every algorithm decodes through it."""

from typing import Any, NamedTuple

import numpy as np

from bhfsp._jit.kernels import copy, inline, kernel
from bhfsp._jit.native import call
from bhfsp._jit.running import stopped
from bhfsp.heuristics._scalar import Shop, make_shop, scalar_makespan
from bhfsp.heuristics._vector import (
    DISPLACED,
    IS_SWAP,
    MAX_LANES,
    MOVED,
    SOURCE,
    TARGET,
    Shape,
    compiled,
)
from bhfsp.instances._budget import Budget
from bhfsp.instances._ticks import Array

WORST = 2**56  # above every makespan, and small enough to multiply by a machine count

# Unrolled code for more machines than this would take too long to compile.
MAX_VECTOR_MACHINES = 128


class Code(NamedTuple):
    """The generated decoder: its functions and the addresses of its arrays."""

    trace: int = 0
    price: int = 0
    table: int = 0
    trail: int = 0
    largest: int = 0  # the largest value that a lane holds


class Bottleneck(NamedTuple):
    stage: int
    machines: int
    work: int
    least_tail: int


class Line(NamedTuple):
    shop: Shop
    code: Code
    bottleneck: Bottleneck
    lanes: int
    batch: Array  # the moves to price next
    makespans: Array  # what each of them leads to
    traced: Array  # the jobs whose states the trail holds, ended by −1
    scratch: Array
    stop: Array


class Lines:
    """Makes the lines of one solve, and keeps alive what their addresses point to."""

    def __init__(self, budget: Budget, stop: Array, vector: bool = True) -> None:
        self.budget, self.stop, self.vector = budget, stop, vector
        self._alive: list[object] = []

    def make(self, mirrored: bool = False) -> Line:
        shop = make_shop(self.budget.instance, mirrored)
        jobs, machines = len(shop.times), np.diff(shop.first)
        stage = int(np.argmax(shop.times.sum(axis=0) / machines))
        work, tails = shop.times[:, stage].sum(), shop.times[:, stage + 1 :].sum(axis=1)
        bottleneck = Bottleneck(stage, int(machines[stage]), int(work), int(tails.min()))
        shape = Shape(tuple(machines.tolist()), jobs, lane_bits(shop.times), stage)
        vector = self.vector and machines.sum() <= MAX_VECTOR_MACHINES
        return Line(
            shop,
            self._code(shop, shape) if vector else Code(),
            bottleneck,
            lanes=shape.lanes if vector else 1,
            batch=np.zeros((5, MAX_LANES), np.int16),
            makespans=np.zeros(MAX_LANES, np.int64),
            traced=np.full(jobs + 1, -1, np.int64),
            scratch=np.zeros(jobs, np.int64),
            stop=self.stop,
        )

    def _code(self, shop: Shop, shape: Shape) -> Code:
        with self.budget.paused():
            library = compiled(shape)
        table = aligned((len(shape.machines), shape.stride), shape.bits)
        table[:, : shape.jobs] = shop.times.T
        trail = aligned((shape.jobs + 1, shape.state_size), shape.bits)
        self._alive += library, table, trail
        trace, price = library.addresses
        return Code(
            trace, price, table.ctypes.data, trail.ctypes.data, min(2**shape.bits - 1, WORST)
        )


def lane_bits(times: Array) -> int:
    """The narrowest lane that cannot overflow: no decoded time is above the sum of all times."""
    return next(bits for bits in (16, 32, 64) if int(times.sum()) < 2**bits)


def aligned(shape: tuple[int, ...], bits: int) -> Array:
    """Unsigned zeros that begin on a cache line."""
    size = int(np.prod(shape)) * bits // 8
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(f"u{bits // 8}").reshape(shape)


@kernel
def makespan_of(line: Line, sequence: Array, length: int) -> int:
    """The makespan of sequence[:length]."""
    if line.code.trace:
        return _trace(line, sequence, length)
    return scalar_makespan(line.shop, sequence[:length])


@inline
def propose(line: Line, lane: int, sequence: Array, source: int, target: int, swap: bool) -> None:
    """Puts a move into the batch. Lanes are filled from 0."""
    line.batch[SOURCE, lane] = source
    line.batch[TARGET, lane] = target
    line.batch[IS_SWAP, lane] = swap
    line.batch[MOVED, lane] = sequence[source]
    line.batch[DISPLACED, lane] = sequence[target]


@kernel
def price(line: Line, sequence: Array, length: int, count: int, cutoff: int) -> bool:
    """Prices the batch's `count` moves on sequence[:length], into `line.makespans`.

    False means that none gets below `cutoff`, and that the makespans are not filled in.
    The jobs that are not yet in the sequence must stand behind it, in sequence[length:].
    """
    code, batch, bottleneck = line.code, line.batch, line.bottleneck
    if not code.price:
        for lane in range(count):
            copy(line.scratch, sequence[:length])
            play(line, lane, line.scratch)
            line.makespans[lane] = (
                WORST if stopped(line.stop) else makespan_of(line, line.scratch, length)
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
    for row in range(5):
        batch[row, count:] = batch[row, count - 1]
    _trace(line, sequence, begin)
    shared = code.table, sequence.ctypes.data, begin, length, code.trail, batch.ctypes.data
    limit = min(allowed_waste, code.largest)
    return call(code.price, (*shared, limit, line.makespans.ctypes.data)) != 0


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


@inline
def _trace(line: Line, sequence: Array, end: int) -> int:
    """Brings the trail of states up to sequence[:end], from where it last differed."""
    code, traced, begin = line.code, line.traced, 0
    while begin < end and traced[begin] == sequence[begin]:
        begin += 1
    if begin < end:
        copy(traced[begin:end], sequence[begin:end])
        traced[end] = -1
    return call(code.trace, (code.table, sequence.ctypes.data, begin, end, code.trail))
