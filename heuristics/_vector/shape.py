"""What generated code knows of a line, and how it is compiled."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bhfsp._jit.machine_code import Checkpoint, MachineCode
from bhfsp._jit.tables import Table
from bhfsp._jit.tracing import Memory, Value, compile_traced


@dataclass(frozen=True)
class Shape:
    """A decoder's code depends on these alone. Its methods that take a `Function` are traced.

    They read times from a table with a row for each stage. Behind the real jobs, a row has
    `nobody`, who takes no time, and `filler`, an average job. As many rows of biases follow, and
    then the times once more, job by job. A state is an array of `state_size`
    values. Times saturate: `largest` stands for every time that a lane cannot hold.
    """

    machines: tuple[int, ...]
    jobs: int
    bits: int
    time_bytes: int  # that the largest entry of the table takes

    @property
    def nobody(self) -> int:
        return self.jobs

    @property
    def filler(self) -> int:
        return self.jobs + 1

    @property
    def lanes(self) -> int:
        return self.table.lanes

    @property
    def largest(self) -> int:
        return 2**self.bits - 1

    @cached_property
    def table(self) -> Table:
        return Table(self.filler + 1, self.bits, self.time_bytes)

    @property
    def state_size(self) -> int:
        return len(self.empty_state())

    def empty_state(self) -> list[int]:
        raise NotImplementedError

    def job_row(self, table: Memory, job: Value) -> Memory:
        stages = len(self.machines)
        behind = table.of(8) + 2 * stages * self.table.row_bytes
        return behind.of(self.bits) + job.resized(64) * stages

    def read_state(self, states: Memory, lanes: int = 0) -> list[Value]:
        values = [states.of(self.bits)[index] for index in range(self.state_size)]
        return [value.spread(lanes) for value in values] if lanes else values

    def write_state(self, states: Memory, row: Value, state: list[Value]) -> None:
        memory = states.of(self.bits) + row * self.state_size
        for index, value in enumerate(state):
            memory[index] = value

    def by_stage(self, values: list[Value]) -> list[list[Value]]:
        remaining = iter(values)
        return [list(islice(remaining, count)) for count in self.machines]

    def weighted(self, time: Value, weight: Value) -> Value:
        """A time, widened so that a sum of them with weights that add up to 2¹³ cannot overflow."""
        return time.resized(min(2 * self.bits, 64)) * weight


def compiled(shape: Shape, method: str, checkpoint: Checkpoint) -> MachineCode:
    return compile_traced(getattr(shape, method), f"{shape}.{method}", checkpoint)
