"""The ways in which the field lays out a matrix of times, and which of them some lines fit."""

import re
from typing import NamedTuple

import numpy as np

from bhfsp.files.sheets import NUMBER
from bhfsp.instances import Array, InputError, quoted, to_ticks

_NUMBERS = re.compile(rf"(?:(?>{NUMBER.pattern})(?:\s++|$))++")
_MOST_WORDS = 20_000  # on a line; more than any layout within the limits has


class TextLine(NamedTuple):
    number: int
    text: str

    def words(self) -> list[str]:
        return self.text.split(maxsplit=_MOST_WORDS)

    def values(self) -> Array:
        if not _NUMBERS.fullmatch(self.text):
            index, word = next(
                (i, w) for i, w in enumerate(self.words(), 1) if not NUMBER.fullmatch(w)
            )
            hint = "; for a decimal comma, add --decimal comma" * ("," in word)
            raise InputError(
                f"line {self.number}, value {index}: {quoted(word)} is not a number{hint}"
            )
        return np.array(self.words(), dtype=np.float64)


class Layout(NamedTuple):
    jobs: int
    stages: int
    rows: str  # "jobs" or "stages"
    has_counts: bool
    has_pairs: bool = False
    has_setups: bool = False  # a matrix of the jobs for each stage, behind the times

    def __str__(self) -> str:
        row = "a row of machine-time pairs" if self.has_pairs else "a row of times"
        counts = "with" if self.has_counts else "without"
        return f"plain text, {row} for each {self.rows[:-1]}, {counts} machine counts"

    def widths(self) -> list[int]:
        """How many numbers each line has."""
        height, width = (self.jobs, self.stages)[:: 1 if self.rows == "jobs" else -1]
        times = [self.stages] * self.has_counts + [width * (1 + self.has_pairs)] * height
        return times + [self.jobs] * (self.jobs * self.stages * self.has_setups)

    def matching(self, widths: list[int]) -> int:
        """How many lines, from the first on, have the width that they should."""
        pairs = enumerate(zip(widths, self.widths(), strict=False))
        return next((i for i, (a, b) in pairs if a != b), min(len(widths), len(self.widths())))

    def read(self, lines: list[TextLine]) -> tuple[Array, Array | None]:
        """The times with a row for each job, and the machine counts."""
        counts, body = (lines[0].values(), lines[1:]) if self.has_counts else (None, lines)
        body = body[: self.jobs] if self.has_setups else body
        times, step = np.array([line.values() for line in body]), 1 + self.has_pairs
        if self.has_pairs:
            for line, row in zip(body, times[:, ::2], strict=True):
                if times[0, 0] not in (0, 1) or (row != times[0, 0] + np.arange(self.stages)).any():
                    raise InputError(
                        f"line {line.number} has {2 * self.stages} numbers, but not as pairs of "
                        "a machine and a time with the machines in rising order"
                    )
            times = times[:, 1::2]
        to_ticks(times, lambda row, column: f"line {body[row].number}, value {step * (column + 1)}")
        return times if self.rows == "jobs" else times.T, counts

    def setups(self, lines: list[TextLine]) -> Array:
        """Stage × from × to."""
        body = lines[-self.jobs * self.stages :]
        setups = np.array([line.values() for line in body])
        to_ticks(setups, lambda row, column: f"line {body[row].number}, value {column + 1}")
        return setups.reshape(self.stages, self.jobs, self.jobs)


def candidates(jobs: int, stages: int, rows: str | None) -> list[Layout]:
    """Every layout that an instance of this size may have, the most usual first."""
    sides = [rows] if rows else ["jobs", "stages"]
    layouts = [Layout(jobs, stages, side, counts) for counts in (True, False) for side in sides]
    if "jobs" in sides:
        layouts += [Layout(jobs, stages, "jobs", counts, True) for counts in (False, True)]
    return layouts
