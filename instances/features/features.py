"""The features of a real line, in ticks. Jobs, stages, machines and families count from 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from bhfsp.instances.ticks import Array

FORBIDDEN_TIME = -1  # on a machine that the job may not use
NO_DUE_DATE = 2**61


@dataclass(frozen=True, eq=False)
class Features:
    """One that the line does not have, or that has no effect, is None or empty."""

    visits: Array | None = None  # job × stage
    machine_times: Mapping[int, Array] = field(default_factory=dict)  # by stage: job × machine
    # By stage: from family × to family, and a last row for a machine's first job.
    setups: Mapping[int, Array] = field(default_factory=dict)
    family: Array | None = None  # of each job, if there are setups
    unlimited: frozenset[int] = frozenset()  # the stages with an unlimited buffer in front
    release: Array | None = None
    # By stage and machine: rows of from and to, which rise and do not overlap.
    downtime: Mapping[tuple[int, int], Array] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """Of those that the line has, for a message."""
        present = {
            "skipped stages": self.visits is not None,
            "unequal machines": self.machine_times,
            "setups": self.setups,
            "unlimited buffers": self.unlimited,
            "release dates": self.release is not None,
            "downtime": self.downtime,
        }
        return [name for name, is_there in present.items() if is_there]

    @property
    def content(self) -> tuple[object, ...]:
        """Equal for equal features."""
        return tuple(_hashable(getattr(self, each.name)) for each in fields(self))

    def periods(self, stage: int, machine: int) -> Array:
        return self.downtime.get((stage, machine), np.zeros((0, 2), np.int64))

    def with_stages_at(self, places: list[int]) -> "Features":
        """All that goes by stage, with stage s at `places[s]`. The caller sees to `visits`."""
        return replace(
            self,
            machine_times={places[s]: times for s, times in self.machine_times.items()},
            setups={places[s]: matrix for s, matrix in self.setups.items()},
            unlimited=frozenset(places[s] for s in self.unlimited),
            downtime={(places[s], m): rows for (s, m), rows in self.downtime.items()},
        )

    def against_a_mirror(self, stages: int) -> list[str]:
        """The names of those that would mean something else if time were turned round."""
        some_unlimited = 0 < len(self.unlimited) < stages - 1
        against = {
            "release dates": self.release is not None,
            "downtime": self.downtime,
            "first setups": any(matrix[-1].any() for matrix in self.setups.values()),
            "skipped stages and some unlimited buffers": self.visits is not None and some_unlimited,
        }
        return [name for name, is_there in against.items() if is_there]

    def mirrored(self, stages: int) -> "Features":
        assert not self.against_a_mirror(stages)
        turned = self.with_stages_at(list(range(stages))[::-1])
        return replace(
            turned,
            visits=None if self.visits is None else self.visits[:, ::-1].copy(),
            setups={s: np.vstack([m[:-1].T, m[-1:]]) for s, m in turned.setups.items()},
            unlimited=frozenset(stage + 1 for stage in turned.unlimited),
        )


def _hashable(value: Any) -> object:
    if isinstance(value, Mapping):
        return tuple((key, _hashable(value[key])) for key in sorted(value))
    return value.tobytes() if isinstance(value, np.ndarray) else value
