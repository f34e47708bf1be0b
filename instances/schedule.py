"""Who runs where and when."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bhfsp.instances.errors import InputError
from bhfsp.instances.ticks import Array, Number, plain, plain_list


class Operation(NamedTuple):
    """One job at one stage. It holds its machine from `start` to `departure`, and works to `end`.

    Jobs, stages and machines count from 1.
    """

    job: int
    stage: int
    machine: int
    start: Number
    end: Number
    departure: Number


class Schedule:
    """A list of operations, feasible or not: `verify` tells.

    Iterate over it for `Operation`s, or read the arrays named after their fields.
    """

    def __init__(self, operations: Iterable[Sequence[float]] | Array) -> None:
        try:
            rows = operations if isinstance(operations, np.ndarray) else list(operations)
            table = np.array(rows, dtype=np.float64).reshape(len(rows), len(Operation._fields))
        except (TypeError, ValueError, OverflowError):
            fields = ", ".join(Operation._fields)
            raise InputError(f"each operation must be six numbers: {fields}") from None
        self._set(list(table.T))

    def _set(self, columns: Sequence[Array]) -> None:
        for index, (field, column) in enumerate(zip(Operation._fields, columns, strict=True)):
            wrong, kind = ~(np.abs(column) < 1e18), "finite number below 1e18"
            if index < 3 and column.dtype.kind == "f":
                wrong, kind = wrong | (column != np.rint(column)), "whole number"
            if wrong.any():
                row = wrong.argmax()
                raise InputError(f"operation {row + 1}: {field} {column[row]} is not a {kind}")
        self.job, self.stage, self.machine = (np.asarray(c, dtype=np.int64) for c in columns[:3])
        self.start, self.end, self.departure = (np.asarray(c, np.float64) for c in columns[3:])

    @property
    def makespan(self) -> Number:
        return plain(max(self.end.max(initial=0), self.departure.max(initial=0)))

    def __len__(self) -> int:
        return len(self.job)

    def __iter__(self) -> Iterator[Operation]:
        return map(Operation._make, zip(*map(plain_list, columns_of(self)), strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and all(
            map(np.array_equal, columns_of(self), columns_of(other))
        )

    def __repr__(self) -> str:
        return f"<Schedule: {len(self)} operations, makespan {self.makespan}>"


def schedule_from_columns(*columns: Array) -> Schedule:
    """From an array for each field of an `Operation`."""
    schedule = Schedule.__new__(Schedule)
    schedule._set([np.ravel(column) for column in columns])
    return schedule


def columns_of(schedule: Schedule) -> list[Array]:
    return [getattr(schedule, field) for field in Operation._fields]


def operation_rows(schedule: Schedule, shape: tuple[int, ...]) -> Array:
    """For each job and stage, the index of its operation, or −1 if it has none."""
    job, stage, (jobs, stages) = schedule.job, schedule.stage, shape
    known = (job >= 1) & (job <= jobs) & (stage >= 1) & (stage <= stages)
    rows = np.full(shape, -1, np.int64)
    rows[job[known] - 1, stage[known] - 1] = np.flatnonzero(known)
    return rows
