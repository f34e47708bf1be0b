"""From somebody's file, JSON value or pandas table to a schedule or a job sequence."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.schedules.completion import Columns, GivenSchedule, complete
from bhfsp.files.schedules.numbering import identify, namesakes
from bhfsp.files.sheets import (
    Grid,
    Notation,
    Row,
    Workbook,
    decode_text,
    frame_grid,
    is_workbook,
    keyword,
    read_numbers,
    text_grid,
)
from bhfsp.instances import (
    MAX_INSTANCE_BYTES,
    MAX_SCHEDULE_BYTES_PER_OPERATION,
    OBJECTIVES,
    InputError,
    Instance,
    Operation,
    Schedule,
    is_frame,
    quoted,
)
from bhfsp.solving import RESULT_FORMAT, Result

_HEADINGS = {
    "job": "job jobid jobno jobnumber jobindex 工件",
    "job_name": "jobname",
    "stage": "stage stageid stageno stagenumber stageindex 工序",
    "stage_name": "stagename",
    "machine": "machine machineid machineno machinenumber machineindex machinename 机器",
    "start": "start starttime begin 开始",
    "end": "end endtime finish finishtime completion completiontime 结束",
    "departure": "departure departuretime depart leave",
    "format": "format",
}
_FIELDS = {heading: field for field, headings in _HEADINGS.items() for heading in headings.split()}
_EXPECTED = "expected operations with job, stage and start, or a job sequence"


class ScheduleReader:
    def __init__(
        self,
        instance: Instance,
        tolerance: float,
        notation: Notation = Notation(),  # noqa: B008
        sheet: str | int | None = None,
        encoding: str | None = None,
    ) -> None:
        self.instance, self.tolerance = instance, tolerance
        self.notation, self.sheet, self.encoding = notation.checked(), sheet, encoding
        self.most_operations = 2 * instance.ticks.size + 10_000

    def read(self, source: Any) -> GivenSchedule:
        if isinstance(source, Result):
            return self.read(source.schedule)._replace(objective=source.objective)
        if source is None:
            raise InputError("there is no schedule")
        if isinstance(source, Schedule):
            return GivenSchedule(source)
        if isinstance(source, str | os.PathLike):
            with naming(source):
                return self._file(source)
        return self._grid(frame_grid(source)) if is_frame(source) else self._value(source)

    def _file(self, path: str | os.PathLike[str]) -> GivenSchedule:
        cap = max(MAX_INSTANCE_BYTES, MAX_SCHEDULE_BYTES_PER_OPERATION * self.instance.ticks.size)
        content = read_bytes(path, cap, "a schedule of this instance")
        if is_workbook(content):
            book = Workbook(content, cap)
            title = book.choose(self.sheet, _has_header, "--schedule-sheet")
            return self._grid(book.grid(title, self.most_operations))
        text = decode_text(content, self.encoding)[0]
        if re.match(r"\s*(\{|\[(?!\w+\][^\n]*\n\s*\S))", text):
            self._check_count(text.count("{") // 2)
            try:
                value = json.loads(text)
            except (ValueError, RecursionError) as error:
                raise InputError(f"it is no valid JSON: {error}") from None
            return self._value(value)
        if len(text) < 200_000 and re.fullmatch(r"[\s,;0-9]*[0-9][\s,;]*", text):
            return self._sequence(re.findall("[0-9]+", text))
        return self._grid(text_grid(text))

    def _check_count(self, operations: int) -> None:
        if operations > self.most_operations:
            raise InputError(
                f"it is past the limit of {self.most_operations:,} operations for this instance"
            )

    def _value(self, value: Any) -> GivenSchedule:
        if not isinstance(value, Mapping):
            return self._listed(value, is_ours=False)
        document = {keyword(key): entry for key, entry in value.items()}
        _check_format(document.get("format"))
        key = next((key for key in ("operations", "schedule", "sequence") if key in document), None)
        if key is None:
            raise InputError(_EXPECTED)
        given = self._listed(document[key], is_ours={"format", "boundsource"} <= document.keys())
        if document.get("objective") in OBJECTIVES:
            value = self._claim(document.get("value"), "the value")
            given = given._replace(objective=document["objective"], value=value)
        return given._replace(
            makespan=self._claim(document.get("makespan", document.get("cmax")), "the makespan")
        )

    def _claim(self, claimed: Any, what: str) -> float | None:
        if claimed is None:
            return None
        [number], _ = read_numbers([claimed], lambda _: what, self.notation, True)
        return None if math.isnan(number) else float(number)

    def _listed(self, items: Any, is_ours: bool) -> GivenSchedule:
        items = items.tolist() if isinstance(items, np.ndarray) else items
        if not isinstance(items, Sequence) or isinstance(items, str | bytes):
            raise InputError(f"{_EXPECTED}, not {quoted(items)}")
        if items and all(isinstance(item, str | int | float | np.number) for item in items):
            return self._sequence(items)
        self._check_count(len(items))
        items = [item._asdict() if isinstance(item, Operation) else item for item in items]
        for number, item in enumerate(items, 1):
            if not isinstance(item, Mapping):
                raise InputError(f"operation {number} must have named fields, not {quoted(item)}")
        cells: dict[str, Sequence[Any]] = {}
        for key in sorted(set().union(*items) if items else ("job", "stage", "start"), key=str):
            if field := _FIELDS.get(keyword(key)):
                column = [_plain(item.get(key)) for item in items]
                cells[field] = (
                    [a if a != "" else b for a, b in zip(cells[field], column, strict=True)]
                    if field in cells
                    else column
                )
        if not _is_complete(cells):
            raise InputError(_EXPECTED)
        columns = Columns(
            cells, lambda field, index: f"the {field} of operation {index + 1}", True, is_ours
        )
        return complete(self.instance, columns, self.notation, self.tolerance)

    def _grid(self, grid: Grid) -> GivenSchedule:
        header = next((row for row in islice(grid.rows, 30) if _has_header([row])), None)
        if header is None:
            raise InputError("expected a header row with job, stage and start")
        where = _columns_of(header)
        rows = [
            row for row in islice(grid.rows, self.most_operations + 1) if row.cells != header.cells
        ]
        self._check_count(len(rows))
        cells: dict[str, Sequence[Any]] = {
            field: [row.cell(column) for row in rows] for field, column in where.items()
        }
        for version in set(cells.get("format", ())):
            _check_format(version)
        columns = Columns(
            cells,
            lambda field, i: f"{rows[i].place(where[field])}, in {field}",
            grid.point_is_usual,
        )
        return complete(self.instance, columns, self.notation, self.tolerance)

    def _sequence(self, cells: Sequence[Any]) -> GivenSchedule:
        names, notes = self.instance.job_names, list[str]()
        by_name = not all(
            isinstance(cell, int | np.integer) and 0 <= cell <= len(cells) for cell in cells
        )
        jobs = identify(
            "job",
            cells,
            names if by_name else None,
            self.instance.num_jobs,
            lambda i: f"place {i + 1} of the sequence",
            notes,
        )
        for first, numbers in (
            namesakes(names).items() if any("by name" in n for n in notes) else ()
        ):
            jobs[jobs == first] = np.resize(numbers, (jobs == first).sum())
        return GivenSchedule(sequence=jobs, notes=tuple(notes))


def _plain(cell: Any) -> Any:
    """A JSON value as a cell."""
    if isinstance(cell, list | dict | bool):
        return str(cell)
    return "" if cell is None else cell.strip() if isinstance(cell, str) else cell


def _check_format(version: Any) -> None:
    if re.fullmatch("[0-9]{1,9}", str(version)) and int(version) > RESULT_FORMAT:
        raise InputError(f"it has format {version}, from a newer bhfsp; upgrade to read it")


def _columns_of(header: Row) -> dict[str, int]:
    fields = [_FIELDS.get(keyword(cell)) for cell in header.cells]
    return {field: fields.index(field) for field in fields if field}


def _is_complete(fields: Mapping[str, Any]) -> bool:
    return "start" in fields and all(
        {kind, f"{kind}_name"} & fields.keys() for kind in ("job", "stage")
    )


def _has_header(rows: list[Row]) -> bool:
    return any(_is_complete(_columns_of(row)) for row in rows)
