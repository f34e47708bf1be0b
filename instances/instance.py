"""The problem as a user states it, with names and a unit."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from bhfsp.instances.errors import InputError, quoted, whole_number
from bhfsp.instances.frames import has_named_rows, is_frame
from bhfsp.instances.limits import MAX_MACHINES, MAX_NAME_LENGTH, check_size
from bhfsp.instances.ticks import Array, to_ticks


class Instance:
    """Jobs that pass through stages of identical parallel machines.

    `times` has a row per job and a column per stage; `machines` has a count per stage, and
    `buffers` the places between each two neighbouring stages, by default none.
    Times are held exactly, as the integer matrix `ticks`, with `scale` ticks to the unit.
    """

    def __init__(
        self,
        times: Any,
        machines: Sequence[int] | Array,
        *,
        buffers: Sequence[int] | None = None,
        job_names: Sequence[str] | None = None,
        stage_names: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        if is_frame(times):
            if job_names is None and has_named_rows(times):
                job_names = times.index.tolist()
            stage_names = times.columns.tolist() if stage_names is None else stage_names
            times = times.to_numpy()
        self.ticks, self.scale = to_ticks(_matrix(times), _place)
        self.ticks.flags.writeable = False
        self.num_jobs, self.num_stages = self.ticks.shape
        self.machines = tuple(
            whole_number(count, f"the number of machines at stage {stage}", 1, MAX_MACHINES)
            for stage, count in enumerate(_listed(machines, "machines", self.num_stages), 1)
        )
        gaps = self.num_stages - 1
        self.buffers = tuple(
            whole_number(places, f"the buffer after stage {stage}", 0, MAX_MACHINES)
            for stage, places in enumerate(
                _listed([0] * gaps if buffers is None else buffers, "buffers", gaps), 1
            )
        )
        self.job_names = _names(job_names, "job_names", self.num_jobs)
        self.stage_names = _names(stage_names, "stage_names", self.num_stages)
        self.name = name
        self.layout = ""  # how `read` understood the file

    @property
    def times(self) -> Array:
        """The processing times in the user's unit, a row per job."""
        return self.ticks if self.scale == 1 else self.ticks / self.scale

    def _content(self) -> tuple[object, ...]:
        line = self.ticks.tobytes(), self.scale, self.machines, self.buffers
        return *line, self.job_names, self.stage_names

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        name = f" {self.name}" if self.name else ""
        return f"<Instance{name}: {self.num_jobs} jobs, machines {list(self.machines)}>"


def check_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {quoted(instance)}; bhfsp.read makes one")


def _place(job: int, stage: int) -> str:
    return f"job {job + 1}, stage {stage + 1}"


def _matrix(times: Any) -> Array:
    try:
        check_size(len(times), len(times[0]) if len(times) else 0)
        widths = [len(row) for row in times]
    except (TypeError, KeyError):
        raise InputError("times must have a row for each job, with a time for each stage") from None
    for job, width in enumerate(widths, 1):
        if width != widths[0]:
            raise InputError(f"job {job} has {width} times, but job 1 has {widths[0]}")
    if isinstance(times, np.ndarray) and times.ndim == 2 and times.dtype.kind in "iuf":
        # A narrow float means the decimal that it prints as.
        narrow = times.dtype.kind == "f" and times.itemsize < 8
        return np.asarray(times.astype(str) if narrow else times).astype(np.float64)
    for job, row in enumerate(times):
        for stage, time in enumerate(row):
            if type(time) not in (int, float) and (
                isinstance(time, bool) or not isinstance(time, Real | Decimal)
            ):
                raise InputError(f"{_place(job, stage)}: {quoted(time)} is not a number")
    try:
        return np.array(times, dtype=np.float64)
    except OverflowError:
        raise InputError("a time is far past the limit on the total time") from None


def _listed(values: Any, what: str, count: int) -> list[Any]:
    if isinstance(values, str) or not hasattr(values, "__len__"):
        raise InputError(f"{what} must be a list of {count} values, not {quoted(values)}")
    if len(values) != count:
        raise InputError(f"{what} has {len(values)} values, but the times call for {count}")
    return list(values)


def _names(names: Sequence[str] | None, what: str, count: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    texts = tuple(map(str, _listed(names, what, count)))
    for text in texts:
        if len(text) > MAX_NAME_LENGTH:
            raise InputError(
                f"the name {quoted(text)} is past the limit of {MAX_NAME_LENGTH} characters"
            )
        if any(character < " " or "\ud800" <= character <= "\udfff" for character in text):
            raise InputError(f"the name {quoted(text)} has a control character; remove it")
    return texts
