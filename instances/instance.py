"""The problem as a user states it, with names and a unit."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bhfsp.instances.calendars import UNITS, calendar_of
from bhfsp.instances.errors import InputError, one_of, quoted
from bhfsp.instances.features import Places, Statement, names_of, stated_buffers, stated_times
from bhfsp.instances.frames import has_named_rows, is_frame
from bhfsp.instances.ticks import Array, Number

FEATURE_KEYWORDS = "families", "setups", "first_setups", "release", "due", "weights", "downtime"


class Instance:
    """Jobs that pass through stages of parallel machines.

    `times` has a row per job and a column per stage. A cell is a time, None for a stage that the
    job skips, or a list with its time on each machine and None where it may not use one.
    `machines` has a count per stage, and `buffers` the places between each two neighbouring stages:
    a count or "unlimited", by default 0.

    `families` has a name for each job, which by default is a family of its own. They count in the
    order of their first jobs. For each stage, `setups` has None or a matrix [from][to] of families,
    and `first_setups` None or the least start of a machine's first job, by family.
    `release`, `due` and `weights` go by job. `downtime` has rows of stage, machine, from and to.

    `unit` names that of the times. With `begin`, the date of time 0, and optionally `shifts` and
    `holidays`, it makes the `calendar` by which plans get real dates. No solver knows of it.

    Times are held exactly, with `scale` ticks to the unit. The integer matrix `ticks` has each
    job's least time at each stage, and 0 for a skip.
    """

    def __init__(
        self,
        times: Any,
        machines: Sequence[int] | Array,
        *,
        buffers: Sequence[Places] | str | None = None,
        families: Sequence[Any] | None = None,
        setups: Sequence[Any] | None = None,
        first_setups: Sequence[Any] | None = None,
        release: Sequence[float] | None = None,
        due: Sequence[float | None] | None = None,
        weights: Sequence[float] | None = None,
        downtime: Sequence[Sequence[float]] | None = None,
        job_names: Sequence[str] | None = None,
        stage_names: Sequence[str] | None = None,
        name: str = "",
        unit: str | None = None,
        begin: Any = None,
        shifts: str | Sequence[str] | None = None,
        holidays: Any = None,
    ) -> None:
        if is_frame(times):
            if job_names is None and has_named_rows(times):
                job_names = times.index.tolist()
            stage_names = times.columns.tolist() if stage_names is None else stage_names
            times = times.to_numpy()
        self._times = stated_times(times, machines)
        self.machines = self._times.machines
        self.num_jobs, self.num_stages = self._times.least.values.shape
        self.buffers = stated_buffers(buffers, self.num_stages - 1)
        values = families, setups, first_setups, release, due, weights, downtime
        statement = Statement(self._times, **dict(zip(FEATURE_KEYWORDS, values, strict=True)))
        self.scale, self.features = statement.scale, statement.features(self.buffers)
        self.ticks = np.ascontiguousarray(self._times.least.ticks(self.scale))
        self.ticks.flags.writeable = False
        given = statement.given.get
        self.families: tuple[str, ...] | None = given("families")
        self.setups: tuple[Any, ...] | None = given("setups")
        self.first_setups: tuple[Any, ...] | None = given("first_setups")
        self.release: tuple[Number, ...] | None = given("release")
        self.due: tuple[Number | None, ...] | None = given("due")
        self.weights: tuple[Number, ...] | None = given("weights")
        self.downtime: tuple[tuple[Any, ...], ...] | None = given("downtime")
        self.job_names = names_of(job_names, "job_names", self.num_jobs)
        self.stage_names = names_of(stage_names, "stage_names", self.num_stages)
        self.name = name
        self.unit = None if unit is None else one_of(unit, "unit", UNITS)
        self.calendar = calendar_of(unit, begin, shifts, holidays)
        self.layout = ""  # how `read` understood the file
        self.notes: tuple[str, ...] = ()  # and what it left out, changed or doubts

    @property
    def times(self) -> Array:
        """The processing times in the user's unit, a row per job.

        With skipped stages or unequal machines it is a matrix of objects, as the keyword has them.
        """
        if self.features.visits is not None or self.features.machine_times:
            return self._cells
        return self.ticks if self.scale == 1 else self.ticks / self.scale

    @cached_property
    def _cells(self) -> Array:
        cells = self._times.cells()
        cells.flags.writeable = False
        return cells

    def _content(self) -> tuple[object, ...]:
        line = self.ticks.tobytes(), self.scale, self.machines, self.buffers, self.features.content
        return *line, self.families, self.due, self.weights, self.job_names, self.stage_names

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


def feature_keywords(instance: Instance) -> dict[str, Any]:
    """Those of `FEATURE_KEYWORDS` that it was given."""
    return {key: value for key in FEATURE_KEYWORDS if (value := getattr(instance, key))}


def beyond_plain(instance: Instance) -> list[str]:
    """The names of all that it has beyond times, machines and counts of places."""
    given = {"families": instance.families, "due dates": instance.due, "weights": instance.weights}
    return instance.features.names + [name for name, values in given.items() if values]
