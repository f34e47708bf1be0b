"""Instances from tables: a row for each job, and a column for each stage or unequal machine."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.tables.choices import Choices
from bhfsp.files.instances.tables.outline import Outline, outline_of
from bhfsp.files.instances.tables.unequal import stage_name
from bhfsp.files.instances.tables.values import Values
from bhfsp.files.sheets import Grid, Row, keyword, looks_numeric, text_of
from bhfsp.instances import MAX_JOBS, MAX_MACHINES, whole_number

_ON_A_COVER = {"rev", "revision", "version", "date", "week", "year", "datum", "stand"}


def looks_like_table(rows: list[Row]) -> bool:
    """Whether a sheet may be the instance."""
    wide = [row.cells for row in rows if len(row.cells) > 1]
    numeric = [cells for cells in wide if looks_numeric(cells[-1])]
    is_a_cover = all(len(cells) == 2 and keyword(cells[0]) in _ON_A_COVER for cells in numeric)
    return not is_a_cover or any(keyword(cells[0]) == "machines" for cells in wide)


def parse_table(grid: Grid, choices: Choices) -> Parsed:
    notes = list(grid.notes)
    outline = outline_of(grid, choices, notes)
    values, jobs = Values(outline, choices, grid.point_is_usual, notes), outline.jobs
    stages, roles, copies = outline.columns.stages, outline.columns.roles, [1] * len(jobs)
    if "quantity" in roles:
        copies = values.counts(jobs, [roles["quantity"]], 0, MAX_JOBS)
        whole_number(sum(copies), "the number of jobs, with their quantities,", 1, MAX_JOBS)
        heading = text_of(outline.header.cell(roles["quantity"]))
        notes.append(f"by the column {heading!r}, its {len(jobs)} rows make {sum(copies)} jobs")
    times, dates, unit = values.times_and_dates()
    row_of = np.repeat(np.arange(len(jobs)), copies).tolist()

    def by_job(own: Sequence[Any]) -> list[Any]:
        return [own[row] for row in row_of]

    if outline.machines:
        machines = values.counts([outline.machines], [own[0] for own in stages], 1, MAX_MACHINES)
    else:
        machines = [int(outline.columns.counts.get(own[0], 0)) for own in stages]
    return Parsed(
        times[row_of] if isinstance(times, np.ndarray) else by_job(times),
        machines if all(machines) else None,
        f"{outline.shape}, {grid.description}" + (f", with durations in {unit}" if unit else ""),
        outline.buffers and values.buffers(outline.buffers),
        None if outline.names is None else by_job(values.names(outline.names, "name")),
        [_stage_name(outline, own, choices.notation.unit) for own in stages],
        {key: by_job(own) for key, own in (dates | values.families_and_weights()).items()},
        [row + 1 for row in row_of],
        unit,
        needs_machines=True,
        notes=notes,
    )


def _stage_name(outline: Outline, columns: list[int], given: str | None) -> str:
    """The heading, less a count that was taken from it or a unit that no longer holds."""
    headings = [outline.columns.headings[column] for column in columns]
    units = {heading.unit for heading in outline.columns.headings.values()} - {None}
    are_converted = len(units | ({given} if given else set())) > 1
    is_plain = (
        len(columns) == 1 and not are_converted and (outline.machines or not outline.columns.counts)
    )
    if is_plain:
        return text_of(outline.header.cell(columns[0]))
    return stage_name([heading.name for heading in headings])
