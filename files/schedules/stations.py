"""The stage and the job of each operation, where a schedule has no column for them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from bhfsp.files.schedules.numbering import as_numbers
from bhfsp.files.sheets import relaxed
from bhfsp.instances import Array, InputError, Instance, Problem, quoted

_PAIR = re.compile(r"(?:stage|s|m)?\W?([0-9]{1,4})[\W_]*(?:machine|m|[\W_])\W?[0-9]{1,4}")


def stages_of(
    instance: Instance, machines: Sequence[Any], job: Array | None, start: Array, notes: list[str]
) -> Array:
    """By the machines' names or shop-wide numbers; or else by the order of each job's starts."""
    stage = stages_in_names(instance, machines)
    if stage is None and (numbers := as_numbers(machines)) is not None:
        ends = np.cumsum(instance.machines)
        readings = (
            np.searchsorted(ends, numbers - first, "right") + 1
            for first in (0, 1)
            if numbers.min() >= first
        )
        visitors = Problem.without_buffers(instance).visits.sum(axis=0).tolist()
        stage = next((own for own in readings if np.bincount(own)[1:].tolist() == visitors), None)
    if stage is not None:
        notes.append("The stages follow from the machines.")
        return stage
    visits = Problem.without_buffers(instance).visits
    if (
        job is None
        or np.bincount(job.clip(0, len(visits) + 1))[1:].tolist() != visits.sum(1).tolist()
        or job.min() < 1
    ):
        raise InputError(
            f"it has no column for the stage, and a machine such as {quoted(machines[0])} does not "
            "tell it; add one"
        )
    notes.append("The stages follow from the order of each job's starts.")
    stage = np.empty(len(job), np.int64)
    stage[np.lexsort((start, job))] = np.nonzero(visits)[1] + 1
    if as_numbers(machines) is None:
        seen: dict[Any, int] = {}
        for machine, own in zip(machines, stage.tolist(), strict=True):
            if seen.setdefault(machine, own) != own:
                raise InputError(
                    f"by the order of the starts, {quoted(machine)} would be at the stages "
                    f"{seen[machine]} and {own}; add a column for the stage"
                )
    return stage


def stages_in_names(instance: Instance, machines: Sequence[Any]) -> Array | None:
    """If all are such as `Cut-2` or `S1 M2`."""
    names = sorted(
        ((relaxed(name), stage) for stage, name in enumerate(instance.stage_names or (), 1)),
        key=lambda pair: -len(pair[0]),
    )
    found = {}
    for machine in set(machines):
        text = relaxed(machine)
        pair = _PAIR.fullmatch(text) if isinstance(machine, str) else None
        named = (stage for name, stage in names if not name.isdigit() and text.startswith(name))
        if (stage := next(named, int(pair[1]) if pair else None)) is None:
            return None
        found[machine] = stage
    stages = np.array([found[machine] for machine in machines], np.int64)
    return stages + (0 in found.values())


def jobs_in_turn(instance: Instance, stage: Array, notes: list[str]) -> Array:
    """PyJobShop lists its tasks in the order in which they were made."""
    visits, job = Problem.without_buffers(instance).visits, np.zeros(len(stage), np.int64)
    if np.bincount(stage.clip(0, len(visits.T) + 1))[1:].tolist() != visits.sum(axis=0).tolist():
        raise InputError("it has no column for the job, and not one task for each operation")
    job[np.argsort(stage, kind="stable")] = np.nonzero(visits.T)[1] + 1
    notes.append("The jobs follow from the order of the tasks.")
    return job
