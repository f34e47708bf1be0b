"""An instance as a planner's tables, which read back whole."""

from typing import Any

import numpy as np

from bhfsp.files.instances.setups import FIRST, SETUP_WORDS
from bhfsp.files.instances.sheets import CALENDAR
from bhfsp.files.instances.tables import Choices, parse_table
from bhfsp.files.sheets import DASH, MAX_COLUMNS, Grid, Notation, keyword, tidy_rows
from bhfsp.instances import InputError, Instance, plain_list, quoted

Rows = list[list[Any]]


def instance_sheets(instance: Instance) -> dict[str, Rows]:
    """The first is the instance's own table. The others are there only if it needs them."""
    sheets = {"Instance": _table(instance)}
    if instance.setups or instance.first_setups:
        sheets["Setups"] = _setups(instance)
    if instance.downtime:
        rows = [[_stage_label(instance, stage - 1), *rest] for stage, *rest in instance.downtime]
        sheets["Downtime"] = [["stage", "machine", "from", "to"], *rows]
    if instance.calendar:
        values = instance.calendar.keywords().items()
        rows = [[k, v] for k, own in values for v in (own if isinstance(own, list) else [own])]
        sheets[CALENDAR] = [["calendar", "value"], *rows]
    if max(len(row) for rows in sheets.values() for row in rows) > MAX_COLUMNS:
        raise InputError(
            f"a table holds only {MAX_COLUMNS} columns of machines or families; write .json"
        )
    if instance.job_names or instance.stage_names:
        _check_names(instance, sheets["Instance"])
    return {title: rows for title, rows in sheets.items() if rows}


def _check_names(instance: Instance, table: Rows) -> None:
    """A name such as `Total` or `Cut (s)` could make the table mean something else."""
    choices = Choices(Notation(unit=instance.unit if instance.calendar else None), {"begin": None})
    try:
        parsed = parse_table(Grid(tidy_rows(table), ""), choices)
        back = Instance(parsed.times, parsed.machines or ())
    except InputError as error:
        problem = str(error)
    else:
        if back.machines == instance.machines and np.array_equal(back.times, instance.times):
            return
        problem = "; ".join(parsed.notes) or "a name would be taken for a heading"
    raise InputError(f"a table cannot hold these names, as on reading it, {problem}; write .json")


def _table(instance: Instance) -> Rows:
    jobs = instance.job_names or [str(job + 1) for job in range(instance.num_jobs)]
    stages = instance.stage_names or [f"Stage {s + 1}" for s in range(instance.num_stages)]
    for name in (name for name in (*jobs, *stages, *(instance.families or ())) if not name.strip()):
        raise InputError(f"a table cannot hold the name {quoted(name)}; change it")
    due = instance.due and [DASH if date is None else date for date in instance.due]
    facts = {
        "family": _family_column(instance),
        "release": instance.release,
        "due": due,
        "weight": instance.weights,
    }
    columns = [["job", "machines", "buffers", *jobs]]
    columns += [[heading, None, None, *cells] for heading, cells in facts.items() if cells]
    for stage, (name, count, places) in enumerate(
        zip(stages, instance.machines, (*instance.buffers, None), strict=True)
    ):
        cells, is_unequal = instance.times[:, stage], stage in instance.features.machine_times
        if cells.dtype != object:
            columns.append([name, count, places, *plain_list(cells)])
            continue
        for number in range(count if is_unequal else 1):
            own = (cell[number] if isinstance(cell, list) else cell for cell in cells)
            head = [
                f"{name} M{number + 1}" if is_unequal else name,
                *([None] * 2 if number else [count, places]),
            ]
            columns.append([*head, *(DASH if time is None else time for time in own)])
    header, machines, buffers, *rows = map(list, zip(*columns, strict=True))
    return [header, _trimmed(machines), *[_trimmed(buffers)] * any(instance.buffers), *rows]


def _trimmed(row: list[Any]) -> list[Any]:
    return row[: max(index for index, cell in enumerate(row) if cell is not None) + 1]


def _family_column(instance: Instance) -> tuple[str, ...] | None:
    """Without families, setups go by the jobs' names, unless those repeat."""
    names = instance.job_names or ()
    needs_families = (instance.setups or instance.first_setups) and len(set(names)) < len(names)
    if needs_families and not instance.families:
        return tuple(str(job + 1) for job in range(len(names)))
    return instance.families


def _setups(instance: Instance) -> Rows:
    """A matrix for each stage, one below the other."""
    numbers = [str(job + 1) for job in range(instance.num_jobs)]
    names = list(dict.fromkeys(_family_column(instance) or instance.job_names or numbers))
    if FIRST in names or len({name.strip().casefold() for name in names}) < len(names):
        raise InputError("a table cannot tell these families apart; rename them, or write .json")
    rows, nothing = Rows(), [None] * instance.num_stages
    both = zip(instance.setups or nothing, instance.first_setups or nothing, strict=True)
    for stage, (matrix, first) in enumerate(both):
        if matrix or first:
            rows += [[]] * bool(rows) + [[_stage_label(instance, stage), *names]]
            matrix = matrix or [[0] * len(names)] * len(names)
            rows += [[name, *times] for name, times in zip(names, matrix, strict=True)]
            rows += [[FIRST, *first]] if first else []
    return rows


def _stage_label(instance: Instance, stage: int) -> str:
    """Its name, unless that could be taken for another's or for a word of the tables."""
    names = instance.stage_names or ()
    if names and names.count(names[stage]) == 1 and keyword(names[stage]) not in SETUP_WORDS:
        return names[stage]
    taken = {name.casefold() for name in names}
    labels = (f"{word}{stage + 1}" for word in ("Stage ", "S", "S ", ""))
    if label := next((label for label in labels if label.casefold() not in taken), None):
        return label
    raise InputError("a table cannot tell these stages apart; rename them, or write .json")
