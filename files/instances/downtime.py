"""Downtime as a table: rows of stage, machine, from and to."""

from typing import Any

from bhfsp.files.instances.sides import Side, numbered
from bhfsp.files.sheets import keyword
from bhfsp.instances import MAX_DOWNTIME_ROWS, InputError, plain_list, whole_number

_HEADINGS = {
    "stage": "stage stagename station",
    "machine": "machine machineno machinenumber",
    "from": "from start begin since",
    "to": "to end until finish",
}


def is_downtime_sheet(title: str) -> bool:
    return keyword(title) in ("downtime", "downtimes")


def parse_downtime(side: Side) -> list[list[Any]]:
    if not (listed := side.listed(_HEADINGS, set(_HEADINGS))):
        raise InputError("expected a header with stage, machine, from and to")
    where, rows = listed
    ends = where["from"], where["to"]
    cells = [row.cell(column) for row in rows for column in ends]
    periods = side.times(
        cells, lambda at: rows[at // 2].place(ends[at % 2]), ("from", "to")
    ).reshape(-1, 2)
    downtime = []
    for row, (since, until) in zip(rows, map(plain_list, periods), strict=True):
        if since == until and side.line.calendar:
            side.note(f"row {row.number} of the downtime takes no working time")
            continue
        if since >= until:
            raise InputError(f"row {row.number}: to, {until}, must be after from, {since}")
        for stage in side.stages(row.cell(where["stage"]), row.place(where["stage"])):
            cell, place = row.cell(where["machine"]), row.place(where["machine"])
            machines = numbered(cell, place, "machine", side.line.machines[stage])
            downtime += [[stage + 1, machine + 1, since, until] for machine in machines]
        whole_number(len(downtime), "the number of rows of downtime", 0, MAX_DOWNTIME_ROWS)
    if not rows:
        side.note("the downtime has no rows")
    return downtime
