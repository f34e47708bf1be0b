"""Setups as tables: matrices of families, or rows of stage, from, to and time."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files.instances.sides import Side
from bhfsp.files.sheets import Row, is_dash, keyword, relaxed, split_unit, text_of
from bhfsp.instances import MAX_SETUP_TIMES, Array, InputError, quoted, whole_number

FIRST = "(first)"  # in place of a family: the setup for a machine's first job
_FIRST_WORDS = {"first", "start", "initial", "none"}
_NO_STAGE = {"", "from", "fromto", "family", "families", "job", "setup", "setups"}
SETUP_WORDS = _FIRST_WORDS | _NO_STAGE
_HEADINGS = {
    "stage": "stage stagename station",
    "from": "from fromfamily fromjob",
    "to": "to tofamily tojob",
    "time": "time setup setuptime duration changeover changeovertime",
}
_TITLE = re.compile(
    r"(?i)\s*(?:set-?ups?|changeovers?)(?:\s*(?:times?|matrix|table|list))?(?:[\s:_-]+(.*?))?\s*"
)


def is_setups_sheet(title: str) -> bool:
    return bool(_TITLE.fullmatch(split_unit(title)[0]))


class _Entry(NamedTuple):
    stages: tuple[int, ...]
    source: int  # a family, or −1 for a first job
    target: int
    row: Row
    column: int


class SetupTables:
    """Gathers the setups of one or more tables. `families` has a name for each job."""

    def __init__(self, families: Sequence[str], stages: int) -> None:
        self.names, self.stages, self.notes = list(dict.fromkeys(families)), stages, list[str]()
        self._numbers = {relaxed(name): n for n, name in enumerate(self.names)}
        self._numbers |= {name: number for number, name in enumerate(self.names)}
        self._spare: list[str] = []  # in a matrix, but of no job
        self._matrices: dict[tuple[int, ...], Array] = {}  # with NaN where nothing is said

    def add(self, side: Side, title: str = "") -> None:
        """A sheet's title may name its stage."""
        named = (found := _TITLE.fullmatch(split_unit(title)[0])) and found[1]
        stages = tuple(side.stages(named, "its title") if named else range(self.stages))
        listed = side.listed(_HEADINGS, {"from", "to", "time"})
        entries = list(self._list(side, stages, *listed) if listed else self._matrix(side, stages))
        cells = [entry.row.cell(entry.column) for entry in entries]
        for index, entry in enumerate(entries):
            if entry.source == entry.target and (cells[index] == "" or is_dash(cells[index])):
                cells[index] = 0
        times = side.times(cells, lambda at: entries[at].row.place(entries[at].column))
        for (own, source, target, row, column), time in zip(entries, times.tolist(), strict=True):
            if not np.isnan((matrix := self._matrix_of(own))[source, target]):
                raise InputError(f"{row.place(column)} gives a setup that is given before")
            matrix[source, target] = time

    def keywords(self) -> dict[str, list[Any]]:
        """What is said of one stage overrules what is said of all."""
        everywhere, setups, firsts = self._matrices.get(tuple(range(self.stages))), [], []
        lacking = 0
        for stage in range(self.stages):
            matrix = self._matrices.get((stage,), everywhere)
            if matrix is not None and everywhere is not None:
                matrix = np.where(np.isnan(matrix), everywhere, matrix)
            said = np.zeros((2, 1), bool) if matrix is None else ~np.isnan(matrix)
            rows = None if matrix is None else np.nan_to_num(matrix).tolist()
            setups.append(rows[:-1] if rows and said[:-1].any() else None)
            firsts.append(rows[-1] if rows and said[-1].any() else None)
            if setups[-1]:
                lacking += int((~said[:-1] & ~np.eye(len(self.names), dtype=bool)).sum())
        self.notes += [f"{lacking:,} setups that are not listed count as 0"] * bool(lacking)
        if spare := ", ".join(map(quoted, dict.fromkeys(self._spare))):
            self.notes.append(f"no job has the families {spare}")
        return {
            key: rows for key, rows in (("setups", setups), ("first_setups", firsts)) if any(rows)
        }

    def _matrix_of(self, stages: tuple[int, ...]) -> Array:
        if stages not in self._matrices:
            size = len({*stages}.union(*self._matrices)) * len(self.names) ** 2
            whole_number(size, "the number of setup times", 0, MAX_SETUP_TIMES)
            self._matrices[stages] = np.full((len(self.names) + 1, len(self.names)), np.nan)
        return self._matrices[stages]

    def _family(self, cell: Any, may_be_first: bool = False) -> int | None:
        found = self._numbers.get(text_of(cell), self._numbers.get(relaxed(cell)))
        is_first = may_be_first and (relaxed(cell).strip("()") in _FIRST_WORDS or is_dash(cell))
        return -1 if found is None and is_first else found

    def _list(
        self, side: Side, stages: tuple[int, ...], where: dict[str, int], rows: list[Row]
    ) -> Iterator[_Entry]:
        for row in rows:
            if "stage" in where:
                stages = tuple(side.stages(row.cell(where["stage"]), row.place(where["stage"])))
            source, target = (self._known(row, where[end], end == "from") for end in ("from", "to"))
            yield _Entry(stages, source, target, row, where["time"])

    def _known(self, row: Row, column: int, may_be_first: bool) -> int:
        if (family := self._family(row.cell(column), may_be_first)) is None:
            known = ", ".join([*map(quoted, self.names[:12]), *["..."] * (len(self.names) > 12)])
            raise InputError(
                f"{row.place(column)}: no job has the family {quoted(row.cell(column))}; "
                f"there are {known}"
            )
        return family

    def _matrix(self, side: Side, stages: tuple[int, ...]) -> Iterator[_Entry]:
        """One below the other. The corner of each, or a title above it, may name its stage."""
        for title, header, *rows in self._blocks(side.rows):
            corner = header if keyword(header.cell(0)) not in _NO_STAGE else title
            is_a_title = (
                about := _TITLE.fullmatch(split_unit(text_of(corner.cell(0)))[0])
            ) and not about[1]
            is_named = keyword(corner.cell(0)) not in _NO_STAGE and not is_a_title
            own = tuple(side.stages(corner.cell(0), corner.place(0))) if is_named else stages
            if not rows:
                stray = next((row for row in side.rows if row.number > header.number), header)
                raise InputError(
                    f"{stray.place(0)}: expected one of the families that head the matrix, "
                    f"not {quoted(stray.cell(0))}"
                )
            targets = [self._family(cell) for cell in header.cells[1:]]
            sources = [self._family(row.cell(0), may_be_first=True) for row in rows]
            for found, side_of_it in (targets, "column"), (sources, "row"):
                for family in (
                    sorted(set(range(len(self.names))) - set(found)) if found != [-1] else ()
                ):
                    raise InputError(
                        f"the matrix from row {header.number} has no {side_of_it} for the family "
                        f"{quoted(self.names[family])}"
                    )
            self._spare += (text_of(c) for c in header.cells[1:] if self._family(c) is None)
            for source, row in zip(sources, rows, strict=True):
                if len(row.cells) > len(header.cells):
                    raise InputError(f"{row.place(len(row.cells) - 1)} has no family above it")
                for column, target in enumerate(targets, 1):
                    if source is not None and target is not None:
                        yield _Entry(own, source, target, row, column)

    def _blocks(self, rows: list[Row]) -> list[list[Row]]:
        """Each is a title or an empty row, a header, and a row for each label that it allows."""
        blocks, title, labels = list[list[Row]](), Row(0, []), set[str]()
        for row in rows:
            label = FIRST if self._family(row.cell(0), True) == -1 else relaxed(row.cell(0))
            if label in labels and (len(row.cells) > 1 or len(blocks[-1][1].cells) == 2):
                blocks[-1].append(row)
                labels -= {label} if sum(relaxed(n) == label for n in self.names) < 2 else set()
            elif len(row.cells) == 1:
                title = row
            else:
                blocks.append([title, row])
                title, labels = Row(0, []), {FIRST, *map(relaxed, row.cells[1:])}
        if not blocks:
            raise InputError(
                "expected a matrix of families, or a header with stage, from, to and time"
            )
        return blocks
