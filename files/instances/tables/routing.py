"""A long table, with a row for each operation as an ERP exports it, turned into a wide one."""

import graphlib
import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from bhfsp.files.instances.tables.routing_columns import Routing
from bhfsp.files.sheets import (
    DASH,
    Row,
    keyword,
    looks_numeric,
    relaxed,
    rough_number,
    text_of,
    unit_named,
    words,
)
from bhfsp.instances import InputError, check_size, quoted

MAX_OPERATIONS = 250_000


def widened(
    header: Row, rows: list[Row], routing: Routing, has_an_order: bool, notes: list[str]
) -> tuple[Row, list[Row]]:
    """`has_an_order` if the user has given that of the stages."""
    jobs = _by_job([row for row in rows if row.number > header.number], routing, notes)
    stages: dict[str, list[Row]] = defaultdict(list)
    for row in sorted((row for own in jobs for row in own), key=lambda row: row.number):
        stages[relaxed(row.cell(routing.stage))].append(row)
    check_size(len(jobs), len(stages))
    order = list(stages) if has_an_order else _stage_order(jobs, routing, stages)
    facts = _fact_columns(header, jobs, routing, notes)

    # The cells of the wide table, each with its place in the file.
    head = [("job", header, routing.job), *((header.cells[at], header, at) for at in facts)]
    counts: list[tuple[Any, Row, int]] = [
        ("machines", header, routing.job),
        *[("", header, 0)] * len(facts),
    ]
    columns: dict[tuple[str, str], int] = {}
    for stage in order:
        machines = list(dict.fromkeys(_machine(row, routing) for row in stages[stage]))
        count = (len(machines), stages[stage][0], routing.machine or 0)
        if routing.machines is not None:
            count = _same(stages[stage], routing.machines, header, "stage")
        for number, machine in enumerate(machines, 1):
            columns[stage, machine], first = len(head), stages[stage][0]
            name = text_of(first.cell(routing.stage)) + f" M{number}" * (len(machines) > 1)
            head.append((name, first, routing.stage))
            counts.append(count if number == 1 else ("", first, 0))
    wide = [_row(header.number + 1, counts)] * (
        routing.machines is not None or routing.machine is not None
    )
    for number, own in enumerate(jobs, header.number + 2):
        cells = [(own[0].cell(routing.job), own[0], routing.job)]
        cells += [_same(own, at, header, "job") for at in facts]
        cells += [(DASH, own[0], routing.stage)] * len(columns)
        seen: dict[int, Row] = {}
        for row in own:
            at = columns[relaxed(row.cell(routing.stage)), _machine(row, routing)]
            if seen.setdefault(at, row) is not row:
                raise InputError(
                    f"rows {seen[at].number} and {row.number} both take {quoted(cells[0][0])} to "
                    f"{quoted(head[at][0])}, but a job visits a stage only once"
                )
            cells[at] = (_time(row, routing), row, routing.time)
        wide.append(_row(number, cells))
    if routing.machine is not None:
        notes.append("a job may use only the machines that are listed for it")
    if len(jobs) * len(stages) > sum(
        len({relaxed(r.cell(routing.stage)) for r in j}) for j in jobs
    ):
        notes.append("a job skips the stages for which it has no row")
    return _row(header.number, head), wide


def _row(number: int, cells: list[tuple[Any, Row, int]]) -> Row:
    return Row(number, [cell[0] for cell in cells], lambda at: (cells[at][1].number, cells[at][2]))


def _machine(row: Row, routing: Routing) -> str:
    return "" if routing.machine is None else relaxed(row.cell(routing.machine))


def _time(row: Row, routing: Routing) -> Any:
    time, unit = row.cell(routing.time), "" if routing.unit is None else row.cell(routing.unit)
    if unit != "" and not unit_named(unit):
        raise InputError(
            f"{row.place(routing.unit or 0)}: {quoted(unit)} is no unit of time; "
            "leave the column out with --ignore"
        )
    return f"{text_of(time)} {unit_named(unit)}" if unit and time != "" else time


def _by_job(rows: list[Row], routing: Routing, notes: list[str]) -> list[list[Row]]:
    """An empty name repeats the one above, as below a merged cell."""
    jobs, name = defaultdict(list), ""
    for row in rows:
        if row.cell(routing.stage) == "":
            label = next(cell for cell in row.cells if cell != "")
            if not words.summary_named(label):
                raise InputError(f"{row.place(routing.stage)} is empty; give the stage")
            notes.append(f"row {row.number}, {quoted(label)}, is left out, as it has no stage")
        elif name := text_of(row.cell(routing.job)) or name:
            jobs[name].append(row)
        else:
            raise InputError(f"{row.place(routing.job)} is empty; give the job a name")
    return list(jobs.values())


def _stage_order(
    jobs: list[list[Row]], routing: Routing, stages: dict[str, list[Row]]
) -> list[str]:
    """One that agrees with each job's route: by its steps' numbers, or else as it is listed."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter(dict.fromkeys(stages, ()))
    step, order = routing.step, list[str]()
    named = {stage: re.fullmatch(r"(?:stage|step|op)\W?([0-9]{1,9})", stage) for stage in stages}

    def number_of(row: Row) -> float:
        if step is not None and not looks_numeric(row.cell(step)):
            raise InputError(f"{row.place(step)}: expected the operation's number")
        if step is not None:
            return rough_number(row.cell(step))
        return (
            int(found[1])
            if (found := named[relaxed(row.cell(routing.stage))]) and all(named.values())
            else row.number
        )

    for rows in jobs:
        route = dict.fromkeys(
            relaxed(row.cell(routing.stage)) for row in sorted(rows, key=number_of)
        )
        for before, after in pairwise(route):
            sorter.add(after, before)
    numbers, ready = (
        {stage: min(map(number_of, rows)) for stage, rows in stages.items()},
        list[str](),
    )
    try:
        sorter.prepare()
        while ready := sorted([*ready, *sorter.get_ready()], key=numbers.__getitem__):
            order.append(ready.pop(0))
            sorter.done(order[-1])
        return order
    except graphlib.CycleError as error:
        names = ", ".join(quoted(stages[key][0].cell(routing.stage)) for key in error.args[1][1:])
        raise InputError(
            f"the jobs pass {names} in different orders, which no flow line allows; if only the "
            "rows are out of order, list the stages with --stage-columns"
        ) from None


def _fact_columns(
    header: Row, jobs: list[list[Row]], routing: Routing, notes: list[str]
) -> list[int]:
    """Those that say something of a job. Of the others, numbers may be work, and so are refused."""
    facts, rows = [], [row for own in jobs for row in own]
    for column in sorted(set(range(max(len(row.cells) for row in rows))) - set(routing)):
        heading, cells = header.cell(column), [c for row in rows if (c := row.cell(column)) != ""]
        is_fact = any(keyword(heading) in own for own in (words.QUANTITY, *words.FACTS.values()))
        if is_fact and not words.has_other_unit(heading):
            facts.append(column)
        elif (
            any(map(rough_number, cells[:1000]))
            and all(map(looks_numeric, cells[:1000]))
            and not (words.says_no_work(heading) or keyword(heading) in words.STEP)
        ):
            raise InputError(
                f"{header.place(column)}: the numbers under {quoted(heading)} have no place in a "
                "routing. If they order the operations, head them `step`; if they are work, add "
                f"them to the times; or else add --ignore {quoted(heading)}"
            )
        elif cells:
            notes.append(f"the column {quoted(heading)} is left out")
    return facts


def _same(rows: list[Row], column: int, header: Row, owner: str) -> tuple[Any, Row, int]:
    """The one value that these rows have in the column."""
    first, *others = [row for row in rows if row.cell(column) != ""] or rows[:1]
    for row in others:
        if row.cell(column) != first.cell(column):
            raise InputError(
                f"{first.place(column)} and {row.place(column)} give one {owner} different values "
                f"of {quoted(header.cell(column))}; mend them, or leave the column out with "
                "--ignore"
            )
    return first.cell(column), first, column
