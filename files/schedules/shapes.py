"""The shapes in which programs hand over operations: records, columns, or a matrix of starts."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from bhfsp.files.schedules.headings import Columns, fields_of, header_error, lacking, other_columns
from bhfsp.files.sheets import Row, is_dash, keyword, looks_numeric, relaxed
from bhfsp.instances import InputError, Instance, Operation, quoted


def as_records(value: Mapping[Any, Any]) -> list[Any] | None:
    """From each orientation in which pandas writes a table."""
    if isinstance(names := value.get("columns"), list) and isinstance(value.get("data"), list):
        rows = value["data"]
        if all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return [dict(zip(map(str, names), row, strict=True)) for row in rows]
    if "schema" in value and isinstance(value.get("data"), list):
        return value["data"]
    kinds = set(map(type, value.values()))
    if "start" not in fields_of(list(value)[:300]):
        return list(value.values()) if kinds == {dict} else None
    if kinds == {dict}:
        rows = dict.fromkeys(row for column in value.values() for row in column)
        return [{name: column.get(row) for name, column in value.items()} for row in rows]
    if kinds == {list} and len(set(map(len, value.values()))) == 1:
        return [dict(zip(value, row, strict=True)) for row in zip(*value.values(), strict=True)]
    return None


def columns_from_records(items: Sequence[Any], is_ours: bool) -> Columns:
    """Keys that differ only in their spelling are one."""
    records = [_as_mapping(number, item) for number, item in enumerate(items, 1)]
    keys = sorted(set().union(*records) if records else ("job", "stage", "start"), key=str)
    if len(keys) > 300:
        raise InputError("its operations have over 300 different fields")
    merged: dict[str, tuple[Any, Sequence[Any]]] = {}
    for key in keys:
        cells = [_plain(record.get(key)) for record in records]
        field = next(iter(fields_of([key])), "")
        name, first = merged.get(keyword(key), (key, cells))
        for other, (_, own) in merged.items():
            if field in fields_of([other]) and all(
                "" in pair for pair in zip(own, cells, strict=True)
            ):
                name, first = merged[other]
        merged[keyword(name)] = (
            name,
            [a if a != "" else b for a, b in zip(first, cells, strict=True)],
        )
    headings, columns = zip(*merged.values(), strict=True) if merged else ((), ())
    if lacking(where := fields_of(headings)):
        raise header_error(headings)
    return Columns(
        {field: columns[at] for field, at in where.items()},
        lambda field, index: f"the {field} of operation {index + 1}",
        is_ours=is_ours,
        others=[(headings[at], columns[at]) for at in other_columns(headings, where)],
        headings={field: headings[at] for field, at in where.items()},
        may_be_milliseconds=not is_ours,
    )


def _as_mapping(number: int, item: Any) -> Mapping[Any, Any]:
    if isinstance(item, Mapping):
        return item
    if isinstance(item, Operation):
        return item._asdict()
    if is_dataclass(item) and not isinstance(item, type):
        return asdict(item)
    raise InputError(f"operation {number} must have named fields, not {quoted(item)}")


def _plain(cell: Any) -> Any:
    """A JSON value as a cell."""
    if isinstance(cell, list | dict | bool):
        return str(cell)
    return "" if cell is None else cell.strip() if isinstance(cell, str) else cell


def columns_from_matrix(
    instance: Instance, rows: list[Row], point_is_usual: bool
) -> Columns | None:
    """Of starts, with a row for each job or stage. Under the stages' names, a row may be named."""
    (jobs, stages), names = instance.ticks.shape, None
    known = [relaxed(name) for name in instance.stage_names or ()]
    if rows and known and list(map(relaxed, rows[0].cells[-stages:])) == known:
        offset, rows = len(rows[0].cells) - stages, rows[1:]
        names = [row.cell(offset - 1) for row in rows] if offset else None
        spots = [(row, offset + stage) for row in rows for stage in range(stages)]
    elif not all(c == "" or is_dash(c) or looks_numeric(c) for row in rows[:3] for c in row.cells):
        return None
    elif (shape := (len(rows), max((len(row.cells) for row in rows), default=0))) == (jobs, stages):
        spots = [(row, stage) for row in rows for stage in range(stages)]
    elif shape == (stages, jobs):
        spots = [(row, job) for job in range(jobs) for row in rows]
    else:
        return None
    given = [
        at for at, (row, c) in enumerate(spots) if row.cell(c) != "" and not is_dash(row.cell(c))
    ]
    job, stage = (own.tolist() for own in np.divmod(np.array(given, np.int64), stages))
    cells: dict[str, Sequence[Any]] = {
        "job": [names[own] if names else own + 1 for own in job],
        "stage": [own + 1 for own in stage],
        "start": [spots[at][0].cell(spots[at][1]) for at in given],
    }
    return Columns(
        cells, lambda _, i: spots[given[i]][0].place(spots[given[i]][1]), point_is_usual, not names
    )
