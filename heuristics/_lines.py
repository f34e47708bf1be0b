"""Making a `Line`: choosing its decoder, compiling it, and laying out its arrays."""

import numpy as np

from bhfsp._jit.running import stop_flag
from bhfsp.heuristics._line import WORST, Bottleneck, Code, Line
from bhfsp.heuristics._scalar import Shop, make_shop
from bhfsp.heuristics._vector.batch import MAX_LANES, ROWS
from bhfsp.heuristics._vector.in_order import InOrder
from bhfsp.heuristics._vector.overtaking import Overtaking
from bhfsp.heuristics._vector.shape import Shape, compiled
from bhfsp.instances._budget import Budget
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array

# Unrolled code for more machines than this would take too long to compile.
MAX_VECTOR_MACHINES = 128


class Lines:
    """Makes the lines of one solve, and keeps alive the code that they call."""

    def __init__(
        self, budget: Budget, vector: bool = True, instance: Instance | None = None
    ) -> None:
        self.budget, self.instance, self.stop = budget, instance or budget.instance, stop_flag()
        machines = int(self.instance._usable_machines().sum())
        # Roughly, for one view. With many jobs, looking up their times takes more code.
        self.compiling_seconds = 0.006 * machines + 0.02 * self.instance.num_stages * (
            self.instance.num_jobs > 254
        )
        self.vector = vector and machines <= MAX_VECTOR_MACHINES and self.can_compile(share=0.7)
        self._alive: list[object] = []

    def can_compile(self, share: float) -> bool:
        """Whether a share of the time that is left would do to compile one more view."""
        return (
            self.compiling_seconds
            <= self.budget.compiling_allowance + share * self.budget.remaining
        )

    def make(self, mirrored: bool = False) -> Line:
        """The paper's decoder, exact for every sequence."""
        shop = make_shop(self.instance, mirrored)
        # No decoded time is above the sum of all times.
        shape = InOrder(*dimensions(shop, int(shop.times.sum())), bottleneck_of(shop).stage)
        return self.assemble(shop, shape, table_for(shop, shape))

    def assemble(self, shop: Shop, shape: Shape, table: Array) -> Line:
        return Line(
            shop,
            overtaking=isinstance(shape, Overtaking),
            code=self._code(shape, table),
            bottleneck=bottleneck_of(shop),
            lanes=shape.lanes if self.vector else 1,
            batch=np.zeros((ROWS, MAX_LANES), np.int32),
            makespans=np.zeros(MAX_LANES, np.int64),
            traced=np.full(shape.jobs + 1, -1, np.int64),
            scratch=np.zeros(shape.jobs, np.int64),
            stop=self.stop,
        )

    def address(self, shape: Shape, method: str) -> int:
        """Where the machine code of one of a decoder's methods is; 0 for scalar lines."""
        if not self.vector:
            return 0
        with self.budget.compiling():
            code = compiled(shape, method, self.budget.checkpoint)
        self._alive.append(code)
        return code.address

    def _code(self, shape: Shape, table: Array) -> Code:
        if not self.vector:
            return Code(table, table[:0])
        trail = _aligned(shape.jobs + 1, shape.state_size * shape.bits // 8)
        trail.view(f"u{shape.bits // 8}")[0] = shape.empty_state()
        functions = self.address(shape, "trace"), self.address(shape, "price")
        return Code(table, trail, *functions, min(shape.largest, WORST))


def dimensions(
    shop: Shop, horizon: int, largest_bias: int = 0
) -> tuple[tuple[int, ...], int, int, int]:
    """A `Shape`'s fields, with the narrowest lanes that hold every time up to `horizon`."""
    time_bytes = -(-max(int(shop.times.max()), largest_bias, 1).bit_length() // 8)
    return tuple(np.diff(shop.first).tolist()), len(shop.times), lane_bits(horizon), time_bytes


def lane_bits(horizon: int) -> int:
    return next(bits for bits in (16, 32, 64) if horizon < 2**bits)


def bottleneck_of(shop: Shop) -> Bottleneck:
    work, machines = shop.times.sum(axis=0), np.diff(shop.first)
    stage = int(np.argmax(work / machines))
    least_tail = shop.times[:, stage + 1 :].sum(axis=1).min()
    return Bottleneck(stage, int(machines[stage]), int(work[stage]), int(least_tail))


def table_for(shop: Shop, shape: Shape) -> Array:
    """The rows of bytes that `Shape` describes, and a spare one for loads that overshoot."""
    stages = len(shape.machines)
    table = _aligned(3 * stages + 1, shape.table.row_bytes)
    nobody, filler = np.zeros(stages, np.int64), shop.times.sum(axis=0) // shape.jobs
    times = np.vstack([shop.times, nobody, filler])
    shape.table.fill(table[:stages], times.T)
    table[2 * stages :].ravel().view(f"u{shape.bits // 8}")[: times.size] = times.ravel()
    return table


def _aligned(rows: int, row_bytes: int) -> Array:
    """Rows of zero bytes that begin on a cache line."""
    raw = np.zeros(rows * row_bytes + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + rows * row_bytes].reshape(rows, row_bytes)
