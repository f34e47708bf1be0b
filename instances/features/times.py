"""The keyword `times`, in which a cell is a number, None, or a list by machine."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bhfsp.instances.errors import InputError, whole_number
from bhfsp.instances.features.values import Exact, exact, is_list, listed
from bhfsp.instances.limits import MAX_MACHINE_TIMES, MAX_MACHINES, check_size
from bhfsp.instances.ticks import Array, plain


class Times(NamedTuple):
    machines: tuple[int, ...]
    least: Exact  # job × stage, with NaN for a skip
    by_machine: dict[int, Exact]  # for each stage whose machines differ: job × machine

    @property
    def scale(self) -> int:
        return max(each.scale for each in (self.least, *self.by_machine.values()))

    def cells(self) -> Array:
        """As a user would state them."""
        cells = np.full(self.least.values.shape, None, object)
        for place in zip(*np.nonzero(~np.isnan(self.least.values)), strict=True):
            cells[place] = plain(self.least.values[place])
        for stage, (rows, _) in self.by_machine.items():
            is_uniform = (rows == rows[:, :1]).all(axis=1) | np.isnan(rows).all(axis=1)
            for job in np.flatnonzero(~is_uniform):
                cells[job, stage] = [None if t != t else plain(t) for t in rows[job].tolist()]
        return cells


def stated_times(times: Any, machines: Any) -> Times:
    jobs, stages = _shape(times)
    counts = tuple(
        whole_number(count, f"the number of machines at stage {stage}", 1, MAX_MACHINES)
        for stage, count in enumerate(listed(machines, "machines", stages), 1)
    )
    by_machine: dict[int, Exact] = {}
    if isinstance(times, np.ndarray) and times.ndim == 2 and times.dtype.kind in "iuf":
        # A narrow float means the decimal that it prints as.
        narrow = times.dtype.kind == "f" and times.itemsize < 8
        cells: Any = np.asarray(times.astype(str) if narrow else times).astype(np.float64).ravel()
    else:
        cells = [cell for row in times for cell in row]
        if not set(map(type, cells)) <= {int, float}:
            by_machine = _take_out_lists(cells, counts)
    least = exact(cells, lambda index: _place(*divmod(index, stages)), may_lack=True)
    least = least._replace(values=least.values.reshape(jobs, stages))
    for job in np.flatnonzero(np.isnan(least.values).all(axis=1)):
        raise InputError(f"job {job + 1} skips every stage; give it a time somewhere, or remove it")
    return Times(counts, least, by_machine)


def _place(job: int, stage: int) -> str:
    return f"job {job + 1}, stage {stage + 1}"


def _shape(times: Any) -> tuple[int, int]:
    try:
        check_size(len(times), len(times[0]) if len(times) else 0)
        widths = [len(row) for row in times]
    except (TypeError, KeyError):
        raise InputError("times must have a row for each job, with a time for each stage") from None
    for job, width in enumerate(widths, 1):
        if width != widths[0]:
            raise InputError(f"job {job} has {width} times, but job 1 has {widths[0]}")
    return len(widths), widths[0]


def _take_out_lists(cells: list[Any], machines: tuple[int, ...]) -> dict[int, Exact]:
    """Leaves each job's least time in their place."""
    stages, by_machine = len(machines), {}
    with_lists = [stage for stage in range(stages) if any(map(is_list, cells[stage::stages]))]
    size = len(cells) // stages * sum(machines[stage] for stage in with_lists)
    whole_number(size, "the number of times on unequal machines", 0, MAX_MACHINE_TIMES)
    for stage in with_lists:
        rows = _machine_rows(cells[stage::stages], stage, machines[stage])
        least = np.fmin.reduce(rows.values, axis=1)
        cells[stage::stages] = [None if time != time else time for time in least.tolist()]
        if ((rows.values != least[:, None]) & ~np.isnan(least)[:, None]).any():
            by_machine[stage] = rows
    return by_machine


def _machine_rows(column: Sequence[Any], stage: int, count: int) -> Exact:
    flat = []
    for job, cell in enumerate(column):
        if not is_list(cell):
            flat += [cell] * count
            continue
        flat += listed(cell, f"{_place(job, stage)}: the list", count, "the stage's machines are")
        if all(time is None for time in cell):
            raise InputError(
                f"{_place(job, stage)}: no machine is allowed; give a time for one of them, "
                "or None in place of the list to skip the stage"
            )
    rows = exact(
        flat, lambda at: f"{_place(at // count, stage)}, machine {at % count + 1}", may_lack=True
    )
    return rows._replace(values=rows.values.reshape(-1, count))
