"""From somebody's file, JSON value or pandas table to a schedule or a job sequence."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.schedules.completion import GivenSchedule, complete
from bhfsp.files.schedules.headings import Columns, fields_of, header_error, lacking, other_columns
from bhfsp.files.schedules.numbering import identify, namesakes
from bhfsp.files.schedules.shapes import as_records, columns_from_matrix, columns_from_records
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
    tidy_rows,
)
from bhfsp.instances import (
    MAX_INSTANCE_BYTES,
    MAX_SCHEDULE_BYTES_PER_OPERATION,
    OBJECTIVES,
    Calendar,
    InputError,
    Instance,
    Schedule,
    is_frame,
    quoted,
)
from bhfsp.solving import RESULT_FORMAT, Result

_EXPECTED = "expected operations with job, stage and start, or a job sequence"


class ScheduleReader:
    def __init__(
        self,
        instance: Instance,
        tolerance: float,
        notation: Notation = Notation(),  # noqa: B008
        sheet: str | int | None = None,
        encoding: str | None = None,
        calendar: Calendar | None = None,
    ) -> None:
        self.instance, self.tolerance, self.calendar = instance, tolerance, calendar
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
        if is_frame(source):
            return self._grid(frame_grid(source))
        source = getattr(source, "best", source)  # PyJobShop's result, and its solution
        return self._value(getattr(source, "tasks", source))

    def _file(self, path: str | os.PathLike[str]) -> GivenSchedule:
        cap = max(MAX_INSTANCE_BYTES, MAX_SCHEDULE_BYTES_PER_OPERATION * self.instance.ticks.size)
        content = read_bytes(path, cap, "a schedule of this instance")
        if is_workbook(content):
            book = Workbook(content, cap)
            is_ours = book.titles[:2] == ["Schedule", "Summary"] and self.sheet is None
            sheet = "Schedule" if is_ours else self.sheet
            title = book.choose(sheet, lambda rows: any(map(_is_header, rows)), "--schedule-sheet")
            return self._grid(book.grid(title))
        text, _, notes = decode_text(content, self.encoding)
        if re.match(r"\s*(\{|\[(?!\w+\][^\n]*\n\s*\S))", text):
            self._check_count(text.count("{") // 2)
            try:
                value = json.loads(text)
            except (ValueError, RecursionError) as error:
                raise InputError(f"it is no valid JSON: {error}") from None
            return self._value(value)
        if len(text) < 200_000 and re.fullmatch(r"[\s,;0-9]*[0-9][\s,;]*", text):
            numbers = re.findall("[0-9]+", text)
            if len(numbers) == self.instance.num_jobs or not (given := self._bare(text)):
                return self._sequence(numbers)
            return given
        return self._bare(text) or self._grid(text_grid(text)._replace(notes=notes))

    def _bare(self, text: str) -> GivenSchedule | None:
        """Nothing but numbers, between which spaces may stand for commas."""
        if not re.fullmatch(r"[-+0-9.eE\s,;]*", text):
            return None
        grid = text_grid(
            text if re.search("[,;\t]", text) else re.sub(r"(?<=\S) +(?=\S)", ",", text)
        )
        return self._matrix(list(islice(grid.rows, self.most_operations)), grid.point_is_usual)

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
        keys = "operations", "schedule", "tasks", "sequence", "starts"
        lists = [key for key in keys if isinstance(document.get(key), Sequence | np.ndarray)]
        if not lists:
            if (records := as_records(value)) is None:
                raise InputError(_EXPECTED)
            return self._listed(records, is_ours=False)
        is_ours = {"format", "boundsource"} <= document.keys()
        given = self._listed(document[lists[0]], is_ours)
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
        if items and all(isinstance(item, list) for item in items):
            return self._matrix(list(tidy_rows(items)), True) or self._records(items, is_ours)
        return self._records(items, is_ours)

    def _records(self, items: Sequence[Any], is_ours: bool) -> GivenSchedule:
        return self._complete(columns_from_records(items, is_ours))

    def _complete(self, columns: Columns) -> GivenSchedule:
        return complete(self.instance, columns, self.notation, self.tolerance, self.calendar)

    def _matrix(self, rows: list[Row], point_is_usual: bool) -> GivenSchedule | None:
        if not (columns := columns_from_matrix(self.instance, rows, point_is_usual)):
            return None
        given = self._complete(columns)
        return given._replace(notes=("It is read as a matrix of starts.", *given.notes))

    def _grid(self, grid: Grid) -> GivenSchedule:
        top = list(islice(grid.rows, 30))
        if (header := next(filter(_is_header, top), None)) is None:
            rows = [*top, *islice(grid.rows, self.instance.num_jobs + self.instance.num_stages)]
            if given := self._matrix(rows, grid.point_is_usual):
                return given
            nearest = min(top, key=lambda row: len(lacking(fields_of(row.cells))), default=None)
            raise header_error(nearest.cells if nearest else [])
        where, body = fields_of(header.cells), chain(top[top.index(header) + 1 :], grid.rows)
        rows = [row for row in islice(body, self.most_operations + 1) if row.cells != header.cells]
        self._check_count(len(rows))

        def column(at: int) -> list[Any]:
            return [row.cell(at) for row in rows]

        cells: dict[str, Sequence[Any]] = {field: column(at) for field, at in where.items()}
        for version in set(cells.get("format", ())):
            _check_format(version)
        given = self._complete(
            Columns(
                cells,
                lambda field, i: f"{rows[i].place(where.get(field, 0))}, in {field}",
                grid.point_is_usual,
                headings={field: header.cells[at] for field, at in where.items()},
                others=[
                    (header.cells[at], column(at)) for at in other_columns(header.cells, where)
                ],
            )
        )
        return given._replace(notes=(*map(_sentence, grid.notes), *given.notes))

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


def _check_format(version: Any) -> None:
    if re.fullmatch("[0-9]{1,9}", str(version)) and int(version) > RESULT_FORMAT:
        raise InputError(f"it has format {version}, from a newer bhfsp; upgrade to read it")


def _is_header(row: Row) -> bool:
    return not lacking(fields_of(row.cells))


def _sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."
