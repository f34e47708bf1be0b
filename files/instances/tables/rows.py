"""What each row of a table is: a job, the machines, the buffers, or a summary of others."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files.instances.tables.evidence import (
    are_counts,
    is_plainly_a_summary,
    is_summary,
)
from bhfsp.files.sheets import (
    UNSAVED,
    Row,
    is_dash,
    keyword,
    looks_numeric,
    rough_number,
    text_of,
    words,
)
from bhfsp.instances import UNLIMITED_BUFFER, Array, InputError, quoted

_SUBTOTALS = "total", "summe", "ergebnis", "итог", "计", "計"
_MANY = 50  # more under a label such as `capacity` are no machines
_MOST_SUMMARIES = 2000  # that are checked against all the rows


class Rows(NamedTuple):
    body: list[Row]  # the jobs, and for now their summaries
    machines: Row | None
    buffers: Row | None


def sort_rows(
    header: Row, rows: list[Row], names: int | None, given: Sequence[Any], notes: list[str]
) -> Rows:
    """The labels stand in the column of the jobs' names, or before it. `given` is `--machines`."""
    body = [row for row in rows if row.number > header.number and row.cells != header.cells]
    if names is None:
        return Rows(body, None, None)
    if body and len(body[0].cells) == 1 and keyword(body[0].cells[0]) in words.NAME:
        del body[0]  # pandas puts the name of its index there
    above = [row for row in rows if row.number < header.number and _is_as_wide(row, header)]

    def may_be_counts(row: Row, label: str) -> bool:
        values = _numbers(row, names)
        is_plausible = values == list(given) if len(given) else max(values, default=0) <= _MANY
        return are_counts(np.array(values), 1) and (
            words.surely_says_machines(label) or is_plausible
        )

    def may_be_places(row: Row, label: str) -> bool:
        values, is_english = _numbers(row, names), "buffer" in keyword(label)
        ends_empty = len(row.cells) < len(header.cells) or values[-1:] == [0]
        return not values or (are_counts(np.array(values), 0) and (is_english or ends_empty))

    machines = _labelled(above + body, names, "machines", may_be_counts, notes)
    buffers = _labelled(above + body, names, "buffers", may_be_places, notes)
    for row in body[:1] + body[-1:] if len(given) > 1 and not machines else ():
        if _numbers(row, names) == list(given):
            _doubt_a_label(row, names, _label(row, names), False, notes)
    return Rows(
        [row for row in body if row is not machines and row is not buffers], machines, buffers
    )


def _is_as_wide(row: Row, header: Row) -> bool:
    """Unlike a title such as `Machine, Line 4`."""
    filled = [cell for cell in row.cells if cell != ""]
    is_numeric = all(looks_numeric(cell) or cell == UNLIMITED_BUFFER for cell in filled[1:])
    return is_numeric and (
        len(filled) > 2 or len(row.cells) >= len(header.cells) - words.says_buffers(filled[0])
    )


def _numbers(row: Row, names: int) -> list[float]:
    cells = row.cells[names + 1 :]
    return [rough_number(c) for c in cells if c != "" and keyword(c) != UNLIMITED_BUFFER]


def _labelled(
    rows: list[Row], column: int, what: str, fits: Callable[[Row, str], bool], notes: list[str]
) -> Row | None:
    firm, says = {
        "machines": (words.FIRM_MACHINES, words.says_machines),
        "buffers": (words.FIRM_BUFFERS, words.says_buffers),
    }[what]
    labelled = [(row, label) for row in rows if says(label := _label(row, column))]
    # Beside a row `machines`, one called "Machine" is a product.
    found = [pair for pair in labelled if keyword(pair[1]) == what]
    found = found or [pair for pair in labelled if keyword(pair[1]) in firm]
    if not found:
        found = [pair for pair in labelled if fits(*pair)]
        notes += (f"{quoted(label)} is taken for the {what}" for _, label in found)
    if len(found) > 1:
        first, second = (row.place(column) for row, _ in found[:2])
        raise InputError(f"{first} and {second} are both {quoted(found[0][1])}")
    return found[0][0] if found else None


def _label(row: Row, names: int) -> str:
    return next((text_of(cell) for cell in row.cells[names::-1] if cell != ""), "")


def may_be_a_summary(row: Row, names: int | None) -> bool:
    label = "?" if names is None else _label(row, names)
    return not label or bool(words.summary_named(label))


def only_jobs(
    body: list[Row],
    names: int | None,
    work: list[int],
    table: Array,
    copies: Array,
    notes: list[str],
) -> list[Row]:
    """`table` has the rough numbers of the `work` columns, and `copies` the rough quantities."""
    is_job = np.array([not may_be_a_summary(row, names) for row in body], bool)
    left_out, block, column = set[int](), 0, names or 0
    for at in np.flatnonzero(~is_job)[:_MOST_SUMMARIES].tolist():
        row, label = body[at], _label(body[at], column)
        end, kind = (
            at + 1 + int(np.argmin([*is_job[at + 1 :], False])),
            words.summary_named(label) or "sum",
        )
        # One job has a subtotal of its own; and only a sum may stand among the jobs that it covers.
        fewest = 1 if kind == "sum" and keyword(label).endswith(_SUBTOTALS) else 2
        is_amid = kind != "sum" and is_job[:at].any() and is_job[at:].any()
        parts = slice(block, at), slice(at + 1, end), *[slice(None)] * (not is_amid)
        if {row.cell(c) for c in work} - {""} == {UNSAVED} or any(
            is_summary(kind, table[at], table[part][own], copies[part][own, None])
            for part in parts
            if (own := is_job[part]).sum() >= fewest
        ):
            left_out.add(at)
            who = f"{quoted(label)} is" if label else "the row without a name is"
            notes.append(f"{row.place(column)}: {who} left out, as the {kind} of other jobs")
            block = at + 1
        elif label:
            is_job[at] = True
            _doubt_a_label(row, column, label, at == len(body) - 1, notes)
    for at, row in enumerate(body if names is not None else ()):
        label = _label(row, column)
        if np.isnan(table[at]).all() and at not in left_out and words.says_no_work(label):
            if keyword(label) in words.NAME:
                raise InputError(
                    f"{row.place(column)} begins a second table; give it a sheet of its own"
                )
            if not any(is_dash(row.cell(c)) or looks_numeric(row.cell(c)) for c in work):
                left_out.add(at)
                notes.append(
                    f"{row.place(column)}: {quoted(label)} is left out, as it has no times"
                )
        elif (
            keyword(label) in words.NO_JOB
            or words.says_machines(label)
            or words.says_buffers(label)
        ):
            _doubt_a_label(row, column, label, False, notes)
    jobs = [at for at in range(len(body)) if at not in left_out]
    for at, others in ((jobs[-1], jobs[:-1]), (jobs[0], jobs[1:])) if jobs else ():
        if what := is_plainly_a_summary(table[at], table[others]):
            label = _label(body[at], column)
            notes.append(
                f"warning: {body[at].place(column)}: {quoted(label)} is read as a job, but is the "
                f"{what} of the others; if it is none, add --ignore {quoted(label)}"
            )
    return [body[at] for at in jobs]


def _doubt_a_label(row: Row, column: int, label: str, is_last: bool, notes: list[str]) -> None:
    advice = f"--ignore {quoted(label)}"
    if is_last and keyword(label) in words.FIRM_TOTAL:
        raise InputError(
            f"{row.place(column)} looks like totals, but the jobs do not add up to them; "
            f"leave them out with {advice}, or rename the job"
        )
    notes.append(
        f"warning: {row.place(column)}: {quoted(label)} is read as a job; if it is none, add "
        f"{advice}"
    )
