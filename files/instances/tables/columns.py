"""What each column of a table is: a stage, a fact about the jobs, or nothing that we need.

A column is work only when nothing speaks against it. A machine count of its own speaks for it, and
then only its heading and its numbers together leave it out.
"""

import numpy as np

from bhfsp.files.instances.tables.choices import Choices, columns_named, no_such
from bhfsp.files.instances.tables.evidence import (
    has_units,
    is_plainly_a_summary,
    is_summary,
    rough_table,
)
from bhfsp.files.instances.tables.header import Heading
from bhfsp.files.instances.tables.unequal import grouped_by_counts, grouped_by_names, stem
from bhfsp.files.sheets import (
    UNSAVED,
    Row,
    is_dash,
    keyword,
    looks_numeric,
    relaxed,
    rough_number,
    unit_named,
    words,
)
from bhfsp.instances import InputError, quoted

_ROLES = {"quantity": words.QUANTITY, **words.FACTS}


def name_column(header: Row, body: list[Row], used: list[int], choices: Choices) -> int | None:
    """The column headed `job`; or else the first, unless that too holds a stage's times."""
    keys = {column: keyword(header.cell(column)) for column in used}
    columns = [c for c in used if keys[c] not in words.FIRM_QUANTITY | words.FIRM_REMARK]
    for column in columns:
        if keys[column] in words.FIRM_JOB:
            return column
    if not columns:
        return None
    first, *others = columns
    if keys[first] not in words.NAME:
        for column in (column for column in others if keys[column] in words.NAME):
            if not any(looks_numeric(row.cell(column)) for row in body):
                return column
    if keys[first] in {"", *words.FIRM_NAME}:
        return first
    is_numeric = all(looks_numeric(row.cell(first)) for row in body)
    if not is_numeric or (
        choices.stage_count != len(columns) and keys[first] in words.NAME | words.INDEX
    ):
        return first
    is_a_fact = any(keys[first] in own for own in _ROLES.values())
    is_chosen = any(first in columns_named(header, name) for name in choices.stage_columns)
    are_all = choices.stage_count in (None, len(columns)) and not choices.stage_columns
    return None if is_a_fact or is_chosen or are_all else first


class Columns:
    """Sorts the `used` columns, going by the rows that are surely jobs."""

    def __init__(
        self,
        header: Row,
        jobs: list[Row],
        machines: Row | None,
        used: list[int],
        choices: Choices,
        notes: list[str],
    ) -> None:
        self._header, self._jobs, self._choices, self._notes = header, jobs, choices, notes
        loosely = any(Heading.of(cell).unit for cell in header.cells)
        self.headings = {column: Heading.of(header.cell(column), loosely) for column in used}
        self._names = {column: heading.name for column, heading in self.headings.items()}
        self._numbers = dict(
            zip(used, rough_table(jobs, used, choices.notation.decimal).T, strict=True)
        )
        self.roles: dict[str, int] = {}  # "quantity", "unit", and keywords of `Instance`
        columns = [column for column in used if not self._is_firmly_other(column)]
        self.counts = self._counts(columns, machines)
        if choices.stage_columns:
            self.stages = self._chosen(columns)
        elif self.counts:
            self.stages = self._by_counts(columns, machines)
        elif choices.stage_count == len(columns) and not any(map(self._is_text, columns)):
            self.stages = self._kept([[column] for column in columns])
            self._check_count()
        else:
            self.stages = self._without_counts(columns)
            self._check_count()
        if not self.stages:
            raise InputError("no column looks like a stage's times; name them with --stage-columns")
        for column, *_ in self.stages:
            if header.cell(column) == "":
                row = next((row for row in jobs if row.cell(column) != ""), machines or header)
                raise InputError(
                    f"{row.place(column)} is filled, but {header.place(column)} names no stage"
                )

    def _is_firmly_other(self, column: int) -> bool:
        key = keyword(self._header.cell(column))
        if key in words.FIRM_QUANTITY and "quantity" not in self.roles:
            self.roles["quantity"] = column
        elif key in words.FIRM_REMARK:
            self._leave_out(column, "remarks")
        return key in words.FIRM_REMARK or self.roles.get("quantity") == column

    def _counts(self, columns: list[int], machines: Row | None) -> dict[int, float]:
        """From the row of the machines, or else from headings such as `Cut (2 machines)`."""
        if machines:
            cells = {c: cell for c in columns if (cell := machines.cell(c)) != ""}
            return {
                c: rough_number(own) for c, own in cells.items() if not words.says_machines(own)
            }
        if self._choices.stage_count == len(columns):
            return {}
        counts = {c: float(n) for c in columns if (n := self.headings[c].machines) is not None}
        are_sure = any(self.headings[column].is_sure for column in counts)
        are_apart = len({self._names[column] for column in counts}) == len(counts) > 1
        if self._choices.stage_count:
            return counts if are_sure and len(counts) == self._choices.stage_count else {}
        if not are_sure and are_apart and any(count % 10 for count in counts.values()):
            self._notes.append("the numbers in its headings are taken for the machines")
            return counts
        return counts if are_sure else {}

    def _chosen(self, columns: list[int]) -> list[list[int]]:
        stages = []
        for name in self._choices.stage_columns:
            own = [column for column in columns_named(self._header, name) if column in columns]
            own = own or [c for c in columns if relaxed(stem(self._names[c])) == relaxed(name)]
            if not own:
                raise no_such(name, self._header, "--stage-columns")
            stages += [[c] for c in own] if len({self._names[c] for c in own}) == 1 else [own]
        chosen = [column for own in stages for column in own]
        if len(set(chosen)) < len(chosen):
            raise InputError("--stage-columns names a column twice")
        for column in columns:
            if column not in chosen and not self._takes_a_role(column):
                self._leave_out(column, "not among --stage-columns")
        return stages

    def _by_counts(self, columns: list[int], machines: Row | None) -> list[list[int]]:
        groups = grouped_by_counts(columns, self._names, self.counts)
        work = [column for own in groups if own[0] in self.counts for column in own]
        for column in columns:
            if column not in work and not self._is_set_aside(column, work):
                if self._names[column] == "":
                    return [[column]]
                place = (machines or self._header).place(column)
                raise InputError(
                    f"{place}, the machine count of {quoted(self._names[column])}, is empty; write "
                    "it, or head a stage's machines as in Cut 1, Cut 2; if it is no stage, add "
                    f"--ignore {quoted(self._names[column])}"
                )
        return self._kept([own for own in groups if own[0] in self.counts])

    def _without_counts(self, columns: list[int]) -> list[list[int]]:
        likely = [c for c in columns if not (self._is_text(c) or self._doubt(c))]
        work = [
            c
            for c in columns
            if not self._is_set_aside(c, [o for o in likely if o != c and self._names[o]])
        ]
        groups = grouped_by_names(work, self._names)
        return groups if len(groups) == self._choices.stage_count else [[c] for c in work]

    def _check_count(self) -> None:
        given, names = self._choices.stage_count, [self._names[own[0]] for own in self.stages]
        if given is not None and given != len(names) > 0 and all(names):
            side = "; if the stages are down the side, add --rows stages" * (
                given == len(self._jobs)
            )
            raise InputError(
                f"--machines has {given} counts, but these {len(names)} columns look like stages: "
                f"{', '.join(map(quoted, names[:30]))}; give a count for each, or name the stages "
                f"with --stage-columns{side}"
            )

    def _kept(self, stages: list[list[int]]) -> list[list[int]]:
        """Of those with a count, all but what is a summary by its heading and by its numbers."""
        work = [c for own in stages for c in own if not words.summary_named(self._names[c])]
        kept = []
        for own in stages:
            column, others = own[0], [other for other in work if other != own[0]]
            if words.summary_named(self._names[column]) and (kind := self._summary(column, others)):
                self._leave_out(column, f"the {kind} of the stages")
                continue
            kept.append(own)
            place, name = self._header.place(column), quoted(self._names[column])
            if own is stages[-1] and keyword(self._header.cell(column)) in words.FIRM_TOTAL:
                raise InputError(
                    f"{place} looks like totals, but the stages do not add up to them; leave them "
                    f"out with --ignore {name}, or rename the stage"
                )
            kind = self._plain_summary(column, others) if own in (stages[0], stages[-1]) else None
            if kind or self._doubt(column):
                why = (
                    f", but is the {kind} of the others" if kind else ", as it has a machine count"
                )
                advice = "give it no count" if self._role(column) else f"add --ignore {name}"
                self._notes.append(
                    f"warning: {place}: {name} is read as a stage{why}; if it is none, {advice}"
                )
        return kept

    def _doubt(self, column: int) -> bool:
        """Whether its heading speaks against work."""
        name = self._header.cell(column)
        return (
            bool(self._role(column))
            or words.says_no_work(name)
            or bool(words.summary_named(self._names[column]))
        )

    def _is_set_aside(self, column: int, work: list[int]) -> bool:
        """For a column without a count, any one sign will do."""
        if self._takes_a_role(column):
            return True
        name, values = self._names[column], self._numbers[column]
        counts_rows = len(values) > 1 and (np.diff(values) == 1).all() and values[0] in (0, 1)
        is_surplus = bool(self.counts) or len(work) == self._choices.stage_count
        if self._is_text(column):
            cells = {row.cell(column) for row in self._jobs}
            if (
                name != stem(name)
                and keyword(stem(name)) in words.STEP | words.STATION
                and len(cells) > 1
            ):
                raise InputError(
                    f"under {quoted(name)}, the jobs have different stages; give each stage a "
                    "column of its own, or each operation a row"
                )
            self._leave_out(column, "no times")
        elif kind := (self._summary if self._doubt(column) else self._plain_summary)(column, work):
            if not (is_surplus or self._doubt(column)):
                return False
            self._leave_out(column, f"the {kind} of the stages")
        elif self._doubt(column):
            self._leave_out(column, "no stage by its heading")
        elif not keyword(name) and (counts_rows or column < min(work, default=0)):
            self._leave_out(column, "the rows' numbers")
        else:
            return False
        return True

    def _role(self, column: int) -> str | None:
        if words.has_other_unit(self._header.cell(column)):
            return None
        return next(
            (role for role, own in _ROLES.items() if keyword(self._names[column]) in own), None
        )

    def _takes_a_role(self, column: int) -> bool:
        role = self._role(column)
        if self._jobs and all(unit_named(row.cell(column)) for row in self._jobs):
            is_headed = keyword(self._names[column]) in words.UNIT
            role = "unit" if is_headed or has_units(self._jobs, column) else role
        if role and self.roles.setdefault(role, column) != column:
            raise InputError(
                f"{self._header.place(self.roles[role])} and {self._header.place(column)} both "
                f"head the {role}; leave one out with --ignore {quoted(self._names[column])}"
            )
        return role is not None

    def _is_text(self, column: int) -> bool:
        """Or dates, or nothing."""
        cells = (row.cell(column) for row in self._jobs)
        has_numbers = not np.isnan(self._numbers[column]).all()
        return not (has_numbers or any(is_dash(c) or c == UNSAVED for c in cells))

    def _summary(self, column: int, work: list[int]) -> str | None:
        if all(row.cell(column) == UNSAVED for row in self._jobs):
            return "sum"
        copies = self._numbers[self.roles["quantity"]] if "quantity" in self.roles else None
        kind = words.summary_named(self._names[column]) or "sum"
        is_one = len(work) < 2 and keyword(self._names[column]) not in words.FIRM_TOTAL
        return (
            kind
            if not is_one and is_summary(kind, self._numbers[column], self._of(work), copies)
            else None
        )

    def _plain_summary(self, column: int, work: list[int]) -> str | None:
        return is_plainly_a_summary(self._numbers[column], self._of(work))

    def _of(self, columns: list[int]) -> np.ndarray:
        return np.array([self._numbers[c] for c in columns]).reshape(len(columns), len(self._jobs))

    def _leave_out(self, column: int, why: str) -> None:
        name = self._names[column]
        what = (
            f"the column {quoted(name)}" if name else f"the column at {self._header.place(column)}"
        )
        self._notes.append(f"{what} is left out ({why})")
