"""A table's header, and what stands around its body: titles, units and footnotes."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

from bhfsp.files.sheets import (
    UNSAVED,
    Row,
    is_dash,
    keyword,
    looks_numeric,
    split_unit,
    text_of,
    unit_named,
    words,
    words_of,
)
from bhfsp.instances import UNLIMITED_BUFFER, InputError, quoted

TOP = 50  # rows among which the header is
_COUNT = re.compile(
    r"\s*[(\[]\s*(?:[x×]\s*)?([0-9]{1,4})\s*([^\W\d]*)\.?\s*(?:[,;]\s*([^\W\d]+))?[)\]]"
    r"|\s+[x×]\s?([0-9]{1,4})$|\s*[-,:]\s*([0-9]{1,4}) (\w+)$"
)


class Heading(NamedTuple):
    """Such as `Cut (2 machines) [min]`, in its parts."""

    name: str
    unit: str | None
    machines: int | None
    is_sure: bool  # of the count, unlike in `Cut (2)`

    @staticmethod
    def of(cell: Any) -> "Heading":
        name, unit = split_unit(text_of(cell))
        if found := _COUNT.search(name[:300]):
            word = found[2] or found[6] or ""
            if word in ("", "x", "台", "대") or words.says_machines(word):
                rest = (name[: found.start()] + name[found.end() :]).strip() or name
                count, is_sure = (
                    found[1] or found[4] or found[5],
                    not re.fullmatch(r"\W*\d+\W", found[0]),
                )
                return Heading(rest, unit or unit_named(found[3]), int(count), is_sure)
        return Heading(name, unit, None, False)


def split_header(top: list[Row], may_lack_one: bool) -> tuple[Row, list[Row], dict[int, str]]:
    """The header as one row, the other rows, and the units that stand above columns."""
    top, units = _joined(top)
    header = _header(top)
    if _is_all_times(header):
        if not may_lack_one:
            raise InputError(
                f"row {header.number}: expected a header: `job`, and the stages' names; if it has "
                "nothing but times, say what a row stands for with --rows jobs or --rows stages"
            )
        return Row(header.number - 1, []), top, units
    for above, row in pairwise(top):
        for column, cell in enumerate(above.cells if row is header and not units else ()):
            if (unit := Heading.of(cell).unit) and words.TIME & {*words_of(cell)}:
                units |= dict.fromkeys(range(column, len(header.cells)), unit)
    return header, [row for row in top if row is not header], units


def _header(rows: list[Row]) -> Row:
    """The row that begins with `job`, or else the first that is as wide as the table.
    Narrower rows above it are titles."""
    filled = [(row, [cell for cell in row.cells if cell != ""]) for row in rows[:TOP]]
    filled = [(row, cells) for row, cells in filled if not _is_of_counts(cells)]
    if not filled:
        raise InputError("it has no header and no jobs")
    widths = Counter(len(cells) for _, cells in filled)
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    for row, (first, *rest) in filled:
        is_a_count = len(rest) == 1 and usual > 2 and looks_numeric(rest[0])  # as in "Jobs: 12"
        if rest and keyword(first) in words.FIRM_JOB and not is_a_count:
            return row
    # The cell above the jobs' names may be empty.
    return next(row for row, cells in filled if len(cells) + (row.cells[0] == "") >= usual)


def _is_of_counts(cells: list[Any]) -> bool:
    """The row of the machines may stand above the header, but `Machine` may also be its corner."""
    return words.says_machines(cells[0]) and all(map(looks_numeric, cells[1:]))


def _is_all_times(header: Row) -> bool:
    corner = keyword(header.cells[0])
    is_numeric = all(map(looks_numeric, header.cells[1:] or header.cells))
    return is_numeric and corner not in {"", *words.NAME, *words.STATION}


def _joined(rows: list[Row]) -> tuple[list[Row], dict[int, str]]:
    """A heading over several columns, with their own below it, becomes one row."""
    for at, (upper, lower) in enumerate(pairwise(rows[:TOP])):
        first = next(column for column, cell in enumerate(upper.cells) if cell != "")
        own = [text_of(cell) for cell in lower.cells if cell != ""]
        spans = any(upper.cell(c) == "" != cell for c, cell in enumerate(lower.cells) if c > first)
        are_numbered = spans and own == [str(n + 1) for n in range(len(own))]
        if _has_numbers(upper) or len(upper.cells) - first < 2 or _is_of_units(lower):
            continue
        repeat = len(set(own)) < len(own) and spans
        if (lower.cell(first) == "" or repeat) and (are_numbered or not _has_numbers(lower)):
            cells, units, group = [], {}, ""
            for column in range(max(len(upper.cells), len(lower.cells))):
                above, below = upper.cell(column), lower.cell(column)
                group = text_of(above) or (group if below != "" else "")
                if unit := Heading.of(group).unit:
                    units[column] = unit
                is_part = repeat or (spans and re.fullmatch(r"(?i)m(achine)? ?\d+", text_of(below)))
                is_part = is_part and not words.TIME & {*words_of(group)}
                cells.append(
                    f"{Heading.of(group).name} {below}".strip() if is_part else below or above
                )
            if (
                keyword(cells[first]) not in words.NAME | words.STATION
                and lower.cell(first + 1) != ""
            ):
                cells[first] = lower.cell(first)  # or a title would pass for the corner
            return [*rows[:at], lower._replace(cells=cells), *rows[at + 2 :]], units
        if _has_numbers(lower):
            break
    return rows, {}


def _has_numbers(row: Row) -> bool:
    return any(looks_numeric(cell) for cell in row.cells if cell != "")


def _is_of_units(row: Row) -> bool:
    """Such as `, min, min, pcs`."""
    if not (filled := [cell for cell in row.cells if cell != "" and not is_dash(cell)]):
        return row.cells[0] == ""
    first, *others = filled
    own = others if keyword(first) in words.UNIT else [first, *others]
    return 2 * sum(bool(unit_named(cell)) for cell in own) >= len(own) > 0 and not _has_numbers(row)


def without_units_row(rows: list[Row], units: dict[int, str]) -> list[Row]:
    """Its units go into `units`."""
    for row in filter(_is_of_units, rows[:4]):
        units |= {at: unit for at, cell in enumerate(row.cells) if (unit := unit_named(cell))}
        return [other for other in rows if other is not row]
    return rows


def without_footnotes(rows: list[Row], notes: list[str]) -> list[Row]:
    """A short name with no times is no footnote, unless an empty row sets it apart."""
    end = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        first, *others = (cell for cell in rows[at].cells if cell != "")
        if any(looks_numeric(c) or is_dash(c) or c in (UNLIMITED_BUFFER, UNSAVED) for c in others):
            break
        text = text_of(first)
        is_prose = len(text.split()) > 3 or re.search(r"^[*#(†※注`]|[:\uff1a\u3002]", text)
        if is_prose or rows[at].number > rows[at - 1].number + 1:
            end = at
    for row in rows[end : end + 1]:
        text = quoted(next(cell for cell in row.cells if cell != ""))
        notes.append(f"all from row {row.number} on, {text}, is left out as a footnote")
    return rows[:end]
