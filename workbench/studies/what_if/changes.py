"""The lines that have one machine or one buffer place more than a given one."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from bhfsp.instances import MAX_MACHINES, Instance, feature_keywords


class Change(NamedTuple):
    kind: str  # "machine" or "buffer"
    stage: int  # from 1; a buffer's is the one before it
    text: str
    instance: Instance


def changes_to(line: Instance) -> Iterator[Change]:
    """Each schedule of the line is one of the changed line too."""
    names = line.stage_names or [f"stage {stage + 1}" for stage in range(line.num_stages)]

    def change(kind: str, stage: int, text: str, **keywords: Any) -> Change:
        own = {"times": line.times.tolist(), "machines": line.machines, "buffers": line.buffers}
        return Change(
            kind, stage + 1, text, Instance(**own | feature_keywords(line) | keywords, name=text)
        )

    for stage, count in enumerate(line.machines):
        if count < MAX_MACHINES:
            times, like = _with_another_machine(line, stage)
            machines = _one_more(line.machines, stage)
            text = f"a machine at {names[stage]}" + f", like M{like}" * bool(like)
            yield change("machine", stage, text, times=times, machines=machines)
    for stage, places in enumerate(line.buffers):
        if isinstance(places, int) and places < MAX_MACHINES:
            text = f"a buffer place between {names[stage]} and {names[stage + 1]}"
            yield change("buffer", stage, text, buffers=_one_more(line.buffers, stage))


def _one_more(counts: tuple[Any, ...], at: int) -> list[Any]:
    return [*counts[:at], counts[at] + 1, *counts[at + 1 :]]


def _with_another_machine(line: Instance, stage: int) -> tuple[list[list[Any]], int]:
    """Of unequal ones, it is like that which takes the most jobs, and in the least time."""
    times = line.times.tolist()
    if (own := line.features.machine_times.get(stage)) is None:
        return times, 0
    like = min(range(own.shape[1]), key=lambda m: ((own[:, m] < 0).sum(), own[:, m].sum()))
    for row in times:
        if isinstance(cell := row[stage], list):
            row[stage] = [*cell, cell[like]]
    return times, like + 1
