"""The keywords of a real line: checked, kept as the user gave them, and turned into ticks."""

from collections import defaultdict
from typing import Any, Literal

import numpy as np

from bhfsp.instances.errors import InputError, quoted, whole_number
from bhfsp.instances.features.features import FORBIDDEN_TIME, Features
from bhfsp.instances.features.times import Times
from bhfsp.instances.features.values import Exact, exact, is_list, listed, names_of
from bhfsp.instances.limits import MAX_DOWNTIME_ROWS, MAX_MACHINES, MAX_SETUP_TIMES, MAX_TOTAL_TICKS
from bhfsp.instances.ticks import Array, plain, plain_list

UNLIMITED_BUFFER: Literal["unlimited"] = "unlimited"
Places = int | Literal["unlimited"]


def stated_buffers(buffers: Any, gaps: int) -> tuple[Places, ...]:
    """The word alone stands for all gaps."""
    if buffers is None or (isinstance(buffers, str) and buffers == UNLIMITED_BUFFER):
        return (UNLIMITED_BUFFER if buffers else 0,) * gaps
    return tuple(
        UNLIMITED_BUFFER
        if isinstance(places, str) and places == UNLIMITED_BUFFER
        else whole_number(places, f"the buffer after stage {stage}", 0, MAX_MACHINES)
        for stage, places in enumerate(listed(buffers, "buffers", gaps), 1)
    )


class Statement:
    """`given` has each keyword that was given, as tuples of plain numbers."""

    def __init__(self, times: Times, **keywords: Any) -> None:
        self.times, (self.jobs, self.stages) = times, times.least.values.shape
        self.given: dict[str, Any] = {}
        self.family, self.family_count = self._families(keywords["families"])
        self._check_setups_size(keywords["setups"], keywords["first_setups"])
        self.setups = self._by_stage("setups", keywords["setups"], self._matrix)
        self.first_setups = self._by_stage("first_setups", keywords["first_setups"], self._row)
        self.release = self._by_job("release", keywords["release"], "release date")
        self.due = self._by_job("due", keywords["due"], "due date")
        self.weights = self._by_job("weights", keywords["weights"], "weight")
        self.down, self.periods = self._downtime(keywords["downtime"])
        timed = *self.setups.values(), *self.first_setups.values(), self.release, self.due
        self.scale = max(times.scale, *(each.scale for each in (*timed, self.periods) if each))
        self._check_total()

    def features(self, buffers: tuple[Places, ...]) -> Features:
        scale, visits, setups = self.scale, ~np.isnan(self.times.least.values), dict[int, Array]()
        for stage in self.setups.keys() | self.first_setups.keys():
            matrix = np.zeros((self.family_count + 1, self.family_count), np.int64)
            for rows, given in (matrix[:-1], self.setups), (matrix[-1], self.first_setups):
                rows[:] = given[stage].ticks(scale) if stage in given else 0
            setups |= {stage: matrix} if matrix.any() else {}
        return Features(
            None if visits.all() else visits,
            {s: rows.ticks(scale, FORBIDDEN_TIME) for s, rows in self.times.by_machine.items()},
            setups,
            self.family if setups else None,
            frozenset(s for s, places in enumerate(buffers, 1) if places == UNLIMITED_BUFFER),
            self.release.ticks(scale) if self.release and self.release.values.any() else None,
            _merged(self.down, self.periods.ticks(scale)),
        )

    def _families(self, families: Any) -> tuple[Array, int]:
        if families is None:
            return np.arange(self.jobs), self.jobs
        for job, name in enumerate(listed(families, "families", self.jobs), 1):
            if name is None or name != name or is_list(name) or not str(name).strip():
                raise InputError(f"job {job}: its family must be a name, not {quoted(name)}")
        self.given["families"] = names = names_of(families, "families", self.jobs) or ()
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        return np.array([numbers[name] for name in names]), len(numbers)

    def _check_setups_size(self, *keywords: Any) -> None:
        stages = {
            stage
            for entries in filter(is_list, keywords)
            for stage, entry in enumerate(entries)
            if entry is not None
        }
        size = len(stages) * self.family_count**2
        if size > MAX_SETUP_TIMES:
            raise InputError(
                f"{self.family_count:,} families at {len(stages)} stages make {size:,} setup "
                f"times; the limit is {MAX_SETUP_TIMES:,}. Group the jobs into fewer families"
            )

    def _by_stage(self, keyword: str, entries: Any, read: Any) -> dict[int, Exact]:
        if entries is None:
            return {}
        found = {
            stage: read(entry, f"{keyword} of stage {stage + 1}")
            for stage, entry in enumerate(listed(entries, keyword, self.stages, "the stages are"))
            if entry is not None
        }
        self.given[keyword] = tuple(
            _tuples(found[stage].values) if stage in found else None for stage in range(self.stages)
        )
        return found

    def _by_family(self, values: Any, what: str) -> list[Any]:
        own = "" if "families" in self.given else ", one for each job,"
        return listed(values, what, self.family_count, f"the families{own} are")

    def _row(self, values: Any, what: str) -> Exact:
        return exact(self._by_family(values, what), lambda at: f"{what}, family {at + 1}")

    def _matrix(self, rows: Any, what: str) -> Exact:
        if hasattr(rows, "columns"):
            raise InputError(f"{what} must be a list of rows, in the order of the families")
        count, rows = self.family_count, enumerate(self._by_family(rows, what), 1)
        cells = [cell for n, row in rows for cell in self._by_family(row, f"{what}: row {n}")]
        found = exact(cells, lambda at: f"{what}, row {at // count + 1}, column {at % count + 1}")
        return found._replace(values=found.values.reshape(count, count))

    def _by_job(self, keyword: str, values: Any, what: str) -> Exact | None:
        if values is None:
            return None
        cells, is_due = listed(values, keyword, self.jobs, "the jobs are"), keyword == "due"
        if is_due:  # pandas has NaN for None
            cells = [None if isinstance(cell, float) and cell != cell else cell for cell in cells]
        found = exact(cells, lambda job: f"job {job + 1}", what, is_due, is_due)
        self.given[keyword] = tuple(None if v != v else plain(v) for v in found.values.tolist())
        return found

    def _downtime(self, rows: Any) -> tuple[list[tuple[int, int]], Exact]:
        """Each row's stage and machine, from 0, and its period."""
        if rows is not None and not is_list(rows):
            raise InputError(f"downtime must be rows of stage, machine, from, to: {quoted(rows)}")
        rows = [] if rows is None else rows.to_numpy() if hasattr(rows, "columns") else rows
        whole_number(len(rows), "the number of rows of downtime", 0, MAX_DOWNTIME_ROWS)
        down, cells = [], []
        for number, row in enumerate(rows, 1):
            what = f"downtime, row {number}"
            stage, machine, *period = listed(row, what, 4, "stage, machine, from and to are")
            stage = _one_of_so_many(stage, f"{what}: the stage", self.stages)
            count = self.times.machines[stage]
            down.append((stage, _one_of_so_many(machine, f"{what}: the machine", count)))
            cells += period
        periods = exact(cells, lambda at: f"downtime, row {at // 2 + 1}")
        periods = periods._replace(values=periods.values.reshape(-1, 2))
        for row in np.flatnonzero(periods.values[:, 0] >= periods.values[:, 1]):
            since, until = plain_list(periods.values[row])
            raise InputError(f"downtime, row {row + 1}: to, {until}, must be after from, {since}")
        if down:
            pairs = zip(down, _tuples(periods.values), strict=True)
            self.given["downtime"] = tuple((s + 1, m + 1, *period) for (s, m), period in pairs)
        return down, periods

    def _check_total(self) -> None:
        """No sensible schedule is longer than this."""
        longest = np.nan_to_num(self.times.least.values)
        for stage, rows in self.times.by_machine.items():
            longest[:, stage] = np.nan_to_num(rows.values).max(axis=1)
        setups = *self.setups.values(), *self.first_setups.values()
        dates = (np.nan_to_num(d.values) for d in (self.release, self.due, self.periods) if d)
        total = longest.sum() + self.jobs * sum(each.values.max() for each in setups)
        total += max(np.abs(values).max(initial=0) for values in dates)
        if round(total * self.scale) > MAX_TOTAL_TICKS:
            raise InputError(
                f"the times, setups and latest date add up to {total:.6g}; with these decimals the "
                f"limit is {MAX_TOTAL_TICKS / self.scale:.0e}; use a larger unit or fewer decimals"
            )


def _one_of_so_many(number: Any, what: str, count: int) -> int:
    if (found := whole_number(number, what, 1)) > count:
        raise InputError(f"{what} is {found}, but there are only {count}")
    return found - 1


def _tuples(values: Array) -> tuple[Any, ...]:
    return tuple(plain_list(values) if values.ndim == 1 else map(_tuples, values))


def _merged(down: list[tuple[int, int]], periods: Array) -> dict[tuple[int, int], Array]:
    """Periods that only touch stay apart, as a zero time may lie between them."""
    merged = defaultdict[tuple[int, int], list[list[int]]](list)
    for machine, (since, until) in sorted(zip(down, periods.tolist(), strict=True)):
        if (own := merged[machine]) and since < own[-1][1]:
            own[-1][1] = max(own[-1][1], until)
        else:
            own.append([since, until])
    return {machine: np.array(rows, np.int64) for machine, rows in merged.items()}
