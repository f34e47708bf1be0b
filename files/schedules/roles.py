"""Where a schedule's cells say more than its headings do about which column holds what."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

from bhfsp.files.schedules.headings import Columns
from bhfsp.files.schedules.numbering import as_numbers
from bhfsp.files.schedules.stations import stages_in_names
from bhfsp.files.sheets import looks_numeric, relaxed, time_of_day, words
from bhfsp.instances import InputError, Instance, quoted, read_dates


def with_true_roles(instance: Instance, columns: Columns, notes: list[str]) -> Columns:
    roles = _Roles(instance, columns, notes)
    roles.pyjobshop()
    roles.jobs()
    roles.stages_and_machines()
    roles.dates()
    if left := [quoted(heading) for heading, _ in roles.others]:
        advice = "; if one holds the machines, head it `machine`" * ("machine" not in roles.cells)
        notes.append(f"These columns are not checked: {', '.join(left)}{advice}.")
    return columns._replace(cells=roles.cells)


class _Roles:
    def __init__(self, instance: Instance, columns: Columns, notes: list[str]) -> None:
        self.instance, self.columns, self.notes = instance, columns, notes
        self.cells = dict(columns.cells)
        self.others = [own for own in columns.others if any(c not in ("", 0, "0") for c in own[1])]

    def _take(self, field: str, at: int) -> None:
        heading, self.cells[field] = self.others.pop(at)
        self.notes.append(f"The column {quoted(heading)} is taken for the {field}s.")

    def _drop(self, field: str) -> None:
        self.others.append((self.columns.headings.get(field, field), self.cells.pop(field)))

    def pyjobshop(self) -> None:
        if "false" in (present := [str(cell).casefold() for cell in self.cells.get("present", ())]):
            place = self.columns.place("present", present.index("false"))
            raise InputError(f"{place}: the task is not scheduled")
        if str(next(iter(machines := self.cells.get("machine", ())), "")).startswith("["):
            self.cells["machine"] = [re.sub(r"^\[([0-9]+)\]$", r"\1", str(c)) for c in machines]

    def jobs(self) -> None:
        """Beside an order's number may stand the name; and plotly's tasks may be the machines."""
        names, cells = self.instance.job_names, self.cells
        if (
            "job" not in cells
            or "job_name" in cells
            or not names
            or _are_among(cells["job"], names)
        ):
            return
        numbers = as_numbers(cells["job"])
        if numbers is not None and numbers.max(initial=0) <= len(names):
            return
        if (
            _are_among(machines := cells.get("machine", [""]), names)
            and as_numbers(machines) is None
        ):
            cells["job"], cells["machine"] = machines, cells["job"]
            self.notes.append("Its resources are the jobs, and its tasks the machines.")
        elif found := [at for at, (_, own) in enumerate(self.others) if _are_among(own, names)]:
            self._drop("job")
            self._take("job", found[0])

    def stages_and_machines(self) -> None:
        instance, cells, names = self.instance, self.cells, self.instance.stage_names or ()
        if words.core_of(self.columns.headings.get("stage", "stage")) not in ("stage", "工序"):
            numbers = as_numbers(cells["stage"])
            is_unknown = not _are_among(cells["stage"], names)
            if is_unknown and "machine" not in cells and self._are_machines(cells["stage"]):
                cells["machine"] = cells.pop("stage")
            elif (
                is_unknown and numbers is not None and numbers.max(initial=0) > instance.num_stages
            ):
                self._stages_by_rank(numbers.tolist())
        if "machine" in cells and words.core_of(self.columns.headings.get("machine")) != "machine":
            if _are_among(cells["machine"], names) and as_numbers(cells["machine"]) is None:
                cells.setdefault("stage", cells.pop("machine"))
            elif self._may_be_people(cells["machine"]):
                self._drop("machine")
        found = [at for at, (_, own) in enumerate(self.others) if self._are_machines(own)]
        if found and "machine" not in cells:
            self._take("machine", found[0])

    def _are_machines(self, cells: Sequence[Any]) -> bool:
        """Such as `Cut 2`."""
        are_numbered = all(re.search(r"\D[0-9]+$", str(cell)) for cell in set(cells))
        return are_numbered and stages_in_names(self.instance, cells) is not None

    def _may_be_people(self, cells: Sequence[Any]) -> bool:
        """One of them serves several stages; or each stage has one, however many its machines."""
        stages = self.cells.get("stage", self.cells.get("stage_name"))
        if stages is None or as_numbers(cells) is not None or self._are_machines(cells):
            return False
        pairs = len(set(zip(cells, stages, strict=True)))
        has_choice = max(self.instance.machines) > 1
        return pairs > len(set(cells)) or (has_choice and pairs == len(set(stages)))

    def _stages_by_rank(self, numbers: list[int]) -> None:
        """Operations are numbered 10, 20 and so on."""
        ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)), 1)}
        if "machine" in self.cells and self._are_machines(self.cells["machine"]):
            self._drop("stage")
        elif len(ranks) == self.instance.num_stages:
            self.cells["stage"] = [ranks[number] for number in numbers]
            self.notes.append("The stages follow from the order of the operations' numbers.")

    def dates(self) -> None:
        """`Start date` beside `Start time`; and a length that is no number."""
        for field in "start", "end":
            cells = self.cells.get(field) or [""]
            own = [other for other in self.others if words.core_of(other[0]) == f"{field}date"]
            if own and time_of_day(cells[0]) is not None:
                days = read_dates(own[0][1], partial(self.columns.place, field))
                clocks = [clock for cell in cells if (clock := time_of_day(cell)) is not None]
                if len(days) == len(clocks) == len(cells):
                    self.cells[field] = [datetime.combine(days[i], c) for i, c in enumerate(clocks)]
                    self.others.remove(own[0])
        for field in self.cells.keys() & {"duration", "idle"} if "end" in self.cells else ():
            if not all(looks_numeric(cell) for cell in set(self.cells[field]) - {""}):
                self._drop(field)


def _are_among(cells: Sequence[Any], names: Sequence[str]) -> bool:
    return bool(cells) and set(map(relaxed, set(cells))) <= set(map(relaxed, names))
