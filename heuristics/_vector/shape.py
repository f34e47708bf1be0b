"""What generated code knows of a line, and how it is compiled."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from bhfsp._jit.native import VECTOR_BITS, Library, lookup
from bhfsp._jit.tracing import Memory, Value


@dataclass(frozen=True)
class Shape:
    """A decoder's code depends on these alone. Its methods that take a `Function` are traced.

    They read times from a table with a row for each stage. Behind the real jobs, a row has
    `nobody`, who takes no time, and `filler`, an average job. A state is an array of `state_size`
    values. Times saturate: `largest` stands for every time that a lane cannot hold.
    """

    machines: tuple[int, ...]
    jobs: int
    bits: int

    @property
    def nobody(self) -> int:
        return self.jobs

    @property
    def filler(self) -> int:
        return self.jobs + 1

    @property
    def lanes(self) -> int:
        return VECTOR_BITS // self.bits

    @property
    def largest(self) -> int:
        return 2**self.bits - 1

    @property
    def stride(self) -> int:
        """The length of a row of the table: a whole number of pairs of vectors."""
        return -(-(self.filler + 1) // (2 * self.lanes)) * 2 * self.lanes

    @property
    def state_size(self) -> int:
        return len(self.empty_state())

    def empty_state(self) -> list[int]:
        raise NotImplementedError

    def read_state(self, address: Value, lanes: int = 0) -> list[Value]:
        values = [Memory(address, self.bits)[index] for index in range(self.state_size)]
        return [value.spread(lanes) for value in values] if lanes else values

    def write_state(self, address: Value, row: Value, state: list[Value]) -> None:
        memory = Memory(address, self.bits) + row * self.state_size
        for index, value in enumerate(state):
            memory[index] = value

    def by_stage(self, values: list[Value]) -> list[list[Value]]:
        remaining = iter(values)
        return [list(islice(remaining, count)) for count in self.machines]

    def entry(self, table: Value, row: int, job: Value) -> Value:
        return lookup(Memory(table, self.bits) + row * self.stride, self.filler + 1, job)

    def weighted(self, time: Value, weight: Value) -> Value:
        """A time, widened so that a sum of them with weights that add up to 2¹³ cannot overflow."""
        return time.resized(min(2 * self.bits, 64)) * weight


@lru_cache(maxsize=128)
def compiled(shape: Shape, method: str) -> Library:
    return Library(getattr(shape, method), key=f"{shape}.{method}")
