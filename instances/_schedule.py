"""Who runs where and when."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from bhfsp.instances._errors import InputError
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array, Number, plain, plain_list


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

    @classmethod
    def _from_columns(cls, *columns: Array) -> Self:
        schedule = cls.__new__(cls)
        schedule._set([np.ravel(column) for column in columns])
        return schedule

    @classmethod
    def _from_ticks(cls, instance: Instance, machine: Array, start: Array) -> Self:
        """A solver's schedule, from job × stage matrices of machines (from 0) and starts."""
        end = start + instance.ticks
        departure = np.column_stack([start[:, 1:], end[:, -1]])
        job, stage = (numbers + 1 for numbers in np.nonzero(np.ones(start.shape, bool)))
        times = (ticks / instance.scale for ticks in (start, end, departure))
        return cls._from_columns(job, stage, machine + 1, *times)

    def _matrix(self, instance: Instance, column: Array) -> Array:
        """A column of a complete schedule as a job × stage matrix."""
        matrix = np.empty(instance.ticks.shape, column.dtype)
        matrix[self.job - 1, self.stage - 1] = column
        return matrix

    def _rows(self, instance: Instance) -> Array:
        """For each job and stage, the index of its operation, or −1 if it has none."""
        jobs, stages = instance.ticks.shape
        known = (self.job >= 1) & (self.job <= jobs) & (self.stage >= 1) & (self.stage <= stages)
        rows = np.full((jobs, stages), -1, np.int64)
        rows[self.job[known] - 1, self.stage[known] - 1] = np.flatnonzero(known)
        return rows

    def _columns(self) -> list[Array]:
        return [getattr(self, field) for field in Operation._fields]

    @property
    def makespan(self) -> Number:
        return plain(max(self.end.max(initial=0), self.departure.max(initial=0)))

    def __len__(self) -> int:
        return len(self.job)

    def __iter__(self) -> Iterator[Operation]:
        return map(Operation._make, zip(*map(plain_list, self._columns()), strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and all(
            map(np.array_equal, self._columns(), other._columns())
        )

    def __repr__(self) -> str:
        return f"<Schedule: {len(self)} operations, makespan {self.makespan}>"
