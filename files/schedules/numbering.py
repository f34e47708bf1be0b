"""Which jobs, stages and machines somebody else's schedule means."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bhfsp.files.sheets import Place, relaxed, text_of
from bhfsp.instances import Array, InputError, Instance, Problem, quoted

_NUMBERED = re.compile(r"(?i)(?:(?:j|job|s|stage|m|machine)[ _-]?|[ _])?(-?[0-9]{1,15})(?:[.,]0*)?")


def as_numbers(cells: Sequence[Any]) -> Array | None:
    """Cells such as 3, 3.0 or "M3" as whole numbers, if all are."""
    with suppress(TypeError, OverflowError):
        matches = {cell: _NUMBERED.fullmatch(text_of(cell)) for cell in set(cells)}
        numbers = {cell: int(match[1]) for cell, match in matches.items() if match}
        if len(numbers) == len(matches):
            return np.array([numbers[cell] for cell in cells], np.int64)
    return None


def identify(
    kind: str,
    cells: Sequence[Any],
    names: Sequence[str] | None,
    count: int,
    place: Place,
    notes: list[str],
) -> Array:
    """The number of each job or stage. A name that several share stands for the first of them."""
    numbers = as_numbers(cells)
    known: dict[str, int] = {}
    for spelling in str, relaxed:
        for number, name in enumerate(names or (), 1):
            known.setdefault(spelling(name), number)
    if known:
        distinct = {cell: text_of(cell) for cell in set(cells)}
        found = {
            cell: known.get(text) or known.get(relaxed(text)) for cell, text in distinct.items()
        }
        if all(found.values()):
            by_name = np.array([found[cell] for cell in cells], np.int64)
            if numbers is None or (by_name != numbers).any():
                notes.append(f"The {kind}s are given by name.")
            return by_name
    if numbers is None:
        index = next(
            (
                i
                for i, c in enumerate(cells)
                if relaxed(text_of(c)) not in known and as_numbers([c]) is None
            ),
            None,
        )
        if index is None:
            raise InputError(f"some {kind}s are given by name and some by number; use one way")
        raise InputError(f"{place(index)}: the instance has no {kind} {quoted(cells[index])}")
    return from_one(kind, numbers, count, notes)


def from_one(kind: str, numbers: Array, count: int, notes: list[str]) -> Array:
    if (numbers == 0).sum() > (numbers == count).sum():
        notes.append(f"The {kind}s are numbered from 0 there, and from 1 here.")
        return numbers + 1
    return numbers


def identify_machines(
    instance: Instance, cells: Sequence[Any], stage: Array, notes: list[str]
) -> Array:
    """Takes the numbering that puts the most operations on a machine of their stage."""
    numbers = as_numbers(cells)
    if numbers is None and (numbers := _numbers_in_names(instance, cells, stage)) is not None:
        notes.append("The machines are given by name, and go by the numbers in those.")
        return numbers
    if numbers is None:
        notes.append(
            "The machines are given by name; here each stage's are numbered in name order."
        )
        labels, numbers = (
            np.array([text_of(cell) for cell in cells]),
            np.zeros(len(cells), np.int64),
        )
        for one in np.unique(stage):
            numbers[stage == one] = np.unique(labels[stage == one], return_inverse=True)[1] + 1
        return numbers
    at = np.clip(stage, 1, instance.num_stages) - 1
    counts, before = np.array(instance.machines)[at], np.cumsum([0, *instance.machines])[at]
    readings = {
        "": numbers,
        "from 0": numbers + 1,
        "across the whole shop": numbers - before,
        "across the whole shop, from 0": numbers - before + 1,
    }
    how = min(readings, key=lambda how: ((readings[how] < 1) | (readings[how] > counts)).sum())
    if how:
        notes.append(f"The machines are numbered {how} there, and from 1 in each stage here.")
    return readings[how]


def _numbers_in_names(instance: Instance, cells: Sequence[Any], stage: Array) -> Array | None:
    """Such as `Cut-2`, if a stage's names differ only by numbers that it has."""
    stems, numbers = dict[int, str](), {}
    for own, cell in set(zip(stage.tolist(), cells, strict=True)):
        parts = re.fullmatch(r"(.*?)([1-9][0-9]{0,3})", relaxed(cell))
        if not parts or stems.setdefault(own, parts[1]) != parts[1]:
            return None
        if not 1 <= own <= instance.num_stages or int(parts[2]) > instance.machines[own - 1]:
            return None
        numbers[cell] = int(parts[2])
    return np.array([numbers[cell] for cell in cells], np.int64)


def namesakes(names: Sequence[str] | None) -> dict[int, list[int]]:
    """For the first number of each name that several share, all of their numbers."""
    groups = defaultdict(list)
    for number, name in enumerate(names or (), 1):
        groups[name].append(number)
    return {numbers[0]: numbers for numbers in groups.values() if len(numbers) > 1}


def tell_stages_apart(
    instance: Instance, job: Array, stage: Array, start: Array, copies: bool
) -> None:
    """A job visits stages of one name in turn. Copies of a job must be listed one after another."""
    for first, numbers in namesakes(instance.stage_names).items():
        rows = np.flatnonzero(stage == first)
        rows = rows[np.lexsort((rows if copies else start[rows], job[rows]))]
        rank = np.arange(len(rows)) - np.searchsorted(job[rows], job[rows])
        stage[rows] = np.array(numbers)[rank % len(numbers)]


def tell_copies_apart(
    instance: Instance, job: Array, stage: Array, start: Array, leaves: Array
) -> None:
    """Identical jobs of one name enter each stage in the order in which they left the last."""
    kinds, dates = Problem.without_buffers(instance).kinds, (instance.due, instance.weights)
    for first, numbers in namesakes(instance.job_names).items():
        if len({(kinds[n - 1], *(each and each[n - 1] for each in dates)) for n in numbers}) > 1:
            name = instance.job_names and instance.job_names[first - 1]
            raise InputError(f"different jobs are named {quoted(name)}; give the jobs by number")
        own, order = np.flatnonzero(job == first), np.array(numbers)
        for one in range(1, instance.num_stages + 1):
            rows = own[stage[own] == one]
            rows = rows[np.lexsort((leaves[rows], start[rows]))]
            job[rows] = np.resize(order, len(rows))
            if len(rows) == len(order):
                order = order[np.argsort(leaves[rows], kind="stable")]
