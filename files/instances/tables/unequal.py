"""Which of a table's columns are the unequal machines of one stage."""

import re
from collections.abc import Mapping
from itertools import groupby

from bhfsp.files.sheets import keyword

_MACHINE_NUMBER = re.compile(r"(?i)[\s:/._#-]*[(\[]?\b(?:m|machine)?\s*[0-9]+[)\]]?$|[0-9]+$")
_STAGE_WORDS = {"", "stage", "s", "station", "step", "op", "operation"}


def grouped_by_counts(
    columns: list[int], names: Mapping[int, str], counts: Mapping[int, float]
) -> list[list[int]]:
    """A count of m may be followed by m − 1 columns without one, for the stage's other machines."""
    stages, rest = [], list(columns)
    while rest:
        count = counts.get(rest[0], 1)
        own = rest[: int(count) if 1 <= count <= len(rest) else 1]
        is_whole = len(own) == count and not counts.keys() & own[1:]
        stages.append(own if is_whole and _share_a_stem([names[c] for c in own]) else own[:1])
        rest = rest[len(stages[-1]) :]
    return stages


def grouped_by_names(columns: list[int], names: Mapping[int, str]) -> list[list[int]]:
    """The headings of a stage's machines differ only by their numbers."""
    return [list(run) for _, run in groupby(columns, key=lambda column: stem(names[column]))]


def stem(name: str) -> str:
    return _MACHINE_NUMBER.sub("", name)


def stage_name(headings: list[str]) -> str:
    """Of columns for each machine, what their headings share."""
    if len(given := list(dict.fromkeys(filter(None, headings)))) == 1:
        return given[0]
    for stems in (
        {heading.removesuffix(f" M{number}") for number, heading in enumerate(headings, 1)},
        {_MACHINE_NUMBER.sub("", heading) for heading in given},
    ):
        if len(stems) == 1 and all(stems):
            return stems.pop()
    return " / ".join(given)


def _share_a_stem(names: list[str]) -> bool:
    """Or else a stage whose count was forgotten would pass for a machine of the one before."""
    first, *others = (name.casefold() for name in names)
    is_numbered = all(stem(other) == stem(first) for other in others if other)
    words = {heading.split()[0] for heading in (first, *others) if heading}
    is_ours = all(text.endswith(f" m{number}") for number, text in enumerate((first, *others), 1))
    are_stages = keyword(stem(first)) in _STAGE_WORDS
    return is_ours or not any(others) or ((is_numbered or len(words) == 1) and not are_stages)
