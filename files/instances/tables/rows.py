"""What each row of a table is: a job, the machines, the buffers, or a summary of others."""

from typing import NamedTuple

import numpy as np

from bhfsp.files.instances.tables.evidence import (
    are_counts,
    is_plainly_a_summary,
    summary_of,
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

_MOST_SUMMARIES = 2000  # that are checked against all the rows


class Rows(NamedTuple):
    body: list[Row]  # the jobs, and for now their summaries
    machines: Row | None
    buffers: Row | None


def sort_rows(header: Row, rows: list[Row], names: int | None, notes: list[str]) -> Rows:
    """The labels stand in the column of the jobs' names, or before it."""
    rows = [row for row in rows if row.cells != header.cells]
    machines, buffers = (
        None if names is None else _labelled(rows, names, what, notes)
        for what in ("machines", "buffers")
    )
    others = [row for row in rows if row is not machines and row is not buffers]
    return Rows([row for row in others if row.number > header.number], machines, buffers)


def _labelled(rows: list[Row], column: int, what: str, notes: list[str]) -> Row | None:
    firm, says, least = {
        "machines": (words.FIRM_MACHINES, words.says_machines, 1),
        "buffers": (words.FIRM_BUFFERS, words.says_buffers, 0),
    }[what]
    labelled = [(row, label) for row in rows if says(label := _label(row, column))]
    # Beside a row `machines`, one called "Machine" is a product.
    found = [pair for pair in labelled if keyword(pair[1]) == what]
    found = found or [pair for pair in labelled if keyword(pair[1]) in firm]
    if not found:
        for row, label in labelled:
            cells = [c for c in row.cells[column + 1 :] if keyword(c) != UNLIMITED_BUFFER]
            if not cells or are_counts(np.array([rough_number(c) for c in cells]), least):
                found.append((row, label))
                notes.append(f"{quoted(label)} is taken for the {what}")
    if len(found) > 1:
        first, second = (row.place(column) for row, _ in found[:2])
        raise InputError(f"{first} and {second} are both {quoted(found[0][1])}")
    return found[0][0] if found else None


def _label(row: Row, names: int) -> str:
    return next((text_of(cell) for cell in row.cells[names::-1] if cell != ""), "")


def may_be_a_summary(row: Row, names: int | None) -> bool:
    label = "?" if names is None else _label(row, names)
    return not label or words.says_summary(label)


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
        end = at + 1 + int(np.argmin([*is_job[at + 1 :], False]))
        kind = "sum" if {row.cell(c) for c in work} - {""} == {UNSAVED} else None
        for part in slice(block, at), slice(None), slice(at + 1, end):
            own = is_job[part]
            kind = kind or summary_of(table[at], table[part][own], copies[part][own, None])
        if kind:
            left_out.add(at)
            what = f"{quoted(label)} is" if label else "the row without a name is"
            notes.append(f"{row.place(column)}: {what} left out, as the {kind} of other jobs")
            block = at + 1
        elif label:
            is_job[at] = True
            _doubt_a_label(row, column, label, at == len(body) - 1, notes)
    for at, row in enumerate(body if names is not None else ()):
        label = _label(row, column)
        if np.isnan(table[at]).all() and at not in left_out and words.says_no_work(label):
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
        if kind := is_plainly_a_summary(table[at], table[others]):
            label = _label(body[at], column)
            notes.append(
                f"warning: {body[at].place(column)}: {quoted(label)} is read as a job, but is the "
                f"{kind} of the others; if it is none, add --ignore {quoted(label)}"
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
