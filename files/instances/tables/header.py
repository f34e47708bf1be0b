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
    def of(cell: Any, loosely: bool = False) -> "Heading":
        name, unit = split_unit(text_of(cell), loosely)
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
    numbers = list(map(text_of, header.cells[1:]))
    are_counted = len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]
    is_pandas_own = corner == "0"
    if are_counted and (is_pandas_own or not looks_numeric(header.cells[0])):
        return False
    return is_numeric and corner not in {"", *words.NAME, *words.STATION}


def _joined(rows: list[Row]) -> tuple[list[Row], dict[int, str]]:
    """A heading over several columns, with their own below it, becomes one row."""
    for at, (upper, lower) in enumerate(pairwise(rows[:TOP])):
        first = next(column for column, cell in enumerate(upper.cells) if cell != "")
        if _has_numbers(upper) or len(upper.cells) - first < 2 or _is_of_units(lower):
            continue
        own = [text_of(cell) for cell in lower.cells if cell != ""]
        spans = any(upper.cell(c) == "" != cell for c, cell in enumerate(lower.cells) if c > first)
        are_numbered = spans and own == [str(n + 1) for n in range(len(own))]
        repeats, is_one_heading = (
            spans and len(set(own)) < len(own),
            len({*upper.cells[first:]}) == 1,
        )
        if (lower.cell(first) == "" or repeats or (is_one_heading and first)) and (
            are_numbered or not _has_numbers(lower)
        ):
            cells, units = _joined_cells(upper, lower, spans, repeats)
            is_known = keyword(cells[first]) in words.NAME | words.STATION
            if spans and not is_known and lower.cell(first + 1) != "":
                cells[first] = lower.cell(first)  # or a title would pass for the corner
            return [*rows[:at], lower._replace(cells=cells), *rows[at + 2 :]], units
        if _has_numbers(lower):
            break
    return rows, {}


def _joined_cells(
    upper: Row, lower: Row, spans: bool, repeats: bool
) -> tuple[list[Any], dict[int, str]]:
    cells, units, group = [], {}, ""
    names_each = not spans and len(set(upper.cells)) == len(upper.cells)
    for column in range(max(len(upper.cells), len(lower.cells))):
        above, below = upper.cell(column), lower.cell(column)
        group = text_of(above) or (group if below != "" else "")
        if unit := Heading.of(group).unit:
            units[column] = unit
        is_a_machine = spans and re.fullmatch(r"(?i)m(achine)? ?\d+", text_of(below))
        if (repeats or is_a_machine) and not words.says_time(group):
            cells.append(f"{Heading.of(group).name} {below}".strip())
        elif names_each and above != "" and not re.search("[0-9]$", group):
            cells.append(f"{group} ({below})" if Heading.of(f"x ({below})").is_sure else above)
        else:
            cells.append(below or above)
    return cells, units


def _has_numbers(row: Row) -> bool:
    return any(looks_numeric(cell) for cell in row.cells if cell != "")


def _is_of_units(row: Row) -> bool:
    """Such as `, min, min, pcs`."""
    if not (filled := [cell for cell in row.cells if cell != "" and not is_dash(cell)]):
        return row.cells[0] == ""
    first, *others = filled
    own = others if keyword(first) in words.UNIT else [first, *others]
    return 2 * sum(bool(unit_named(cell)) for cell in own) >= len(own) > 0 and not _has_numbers(row)


def without_units_row(header: Row, rows: list[Row], units: dict[int, str]) -> tuple[Row, list[Row]]:
    """Its units of time go into `units`, and others such as kg into the header."""
    for row in filter(_is_of_units, rows[:4] + rows[-2:]):
        units |= {at: unit for at, cell in enumerate(row.cells) if (unit := unit_named(cell))}
        cells = [f"{cell} ({row.cell(at)})" for at, cell in enumerate(header.cells)]
        pairs = zip(cells, header.cells, strict=True)
        header = header._replace(
            cells=[new if words.has_other_unit(new) else old for new, old in pairs]
        )
        return header, [other for other in rows if other is not row]
    return header, rows


def without_footnotes(header: Row, rows: list[Row], notes: list[str]) -> list[Row]:
    """They begin with a row that has no numbers, and that is prose or set apart by an empty row."""
    end, width = len(rows), len(header.cells) - header.cells.count("")
    for at in range(len(rows) - 1, 0, -1):
        first, *others = (cell for cell in rows[at].cells if cell != "")
        if any(looks_numeric(c) or is_dash(c) or c in (UNLIMITED_BUFFER, UNSAVED) for c in others):
            if len(others) > 1 or width < 4:
                break
            continue
        text = text_of(first)
        is_prose = len(text.split()) > 3 or re.search(r"^[*#(†※注`]|[:\uff1a\u3002]", text)
        is_last = not any(_has_numbers(row) for row in rows[at + 1 : end])
        is_apart = rows[at].number > rows[at - 1].number + 1
        if (is_last and (is_prose or is_apart)) or (is_apart and others):
            end = at
    for row in rows[end : end + 1]:
        text = quoted(next(cell for cell in row.cells if cell != ""))
        notes.append(f"all from row {row.number} on, {text}, is left out as a footnote")
    return rows[:end]
