"""All of an instance as tables to look at."""

from collections.abc import Iterator
from typing import Any

from bhfsp.files.report_tables import Table
from bhfsp.instances import Instance, plain, plain_list


def instance_tables(instance: Instance) -> Iterator[Table]:
    stages = instance.stage_names or [f"Stage {s + 1}" for s in range(instance.num_stages)]
    numbers = [str(job + 1) for job in range(instance.num_jobs)]
    line = range(1, len(stages) + 1), stages, instance.machines, (*instance.buffers, None)
    yield Table(
        "Stages", ["stage", "name", "machines", "buffer behind"], list(zip(*line, strict=True))
    )

    facts = {
        "job": range(1, instance.num_jobs + 1),
        "name": instance.job_names,
        "family": instance.families,
        "release": instance.release,
        "due": instance.due,
        "weight": instance.weights,
    }
    columns: list[tuple[str, Any]] = [(heading, own) for heading, own in facts.items() if own]
    for name, cells in zip(stages, instance.times.T, strict=True):
        columns.append(
            (name, list(map(_cell, cells)) if cells.dtype == object else plain_list(cells))
        )
    header, cells = zip(*columns, strict=True)
    has_more = instance.times.dtype == object
    legend = (
        "- is a skipped stage, or a machine that the job may not use; / parts a stage's machines."
    )
    yield Table("Jobs", header, list(zip(*cells, strict=True)), legend * has_more)

    families = list(dict.fromkeys(instance.families)) if instance.families else instance.job_names
    nothing = [None] * len(stages)
    for name, matrix, first in zip(
        stages, instance.setups or nothing, instance.first_setups or nothing, strict=True
    ):
        rows = [[own, *row] for own, row in zip(families or numbers, matrix or (), strict=False)]
        if rows := rows + ([["(first)", *first]] if first else []):
            yield Table(f"Setups at {name}", ["from \\ to", *(families or numbers)], rows)
    if instance.downtime:
        rows = [[stages[stage - 1], *rest] for stage, *rest in instance.downtime]
        yield Table("Downtime", ["stage", "machine", "from", "to"], rows)


def _cell(times: Any) -> Any:
    if isinstance(times, list):
        return " / ".join("-" if time is None else str(plain(time)) for time in times)
    return None if times is None else plain(times)
