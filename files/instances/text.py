"""Instances as plain text: `J S`, the machine counts, and the times."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from bhfsp.files.instances.layouts import Layout, TextLine, candidates
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.sheets import NUMBER
from bhfsp.instances import (
    MAX_INSTANCES_A_FILE,
    MAX_MACHINES,
    MAX_SETUP_TIMES,
    InputError,
    Instance,
    check_size,
    quoted,
    whole_number,
)

TEXT_FORMAT = 1
_CONTENT = re.compile(r"[^\s#][^\n#]*|#[^\n]*")
_MOST_PROSE = 1000  # lines of headings or comments in a row


def format_text(instance: Instance) -> str:
    decimals = len(str(instance.scale)) - 1
    lines = [
        f"# bhfsp format: {TEXT_FORMAT}",
        "# rows: jobs",
        *[f"# buffers: {' '.join(map(str, instance.buffers))}"] * any(instance.buffers),
        f"{instance.num_jobs} {instance.num_stages}",
        " ".join(map(str, instance.machines)),
        *(" ".join(f"{time:.{decimals}f}" for time in row) for row in instance.times.tolist()),
    ]
    return "\n".join(lines) + "\n"


class _Section(NamedTuple):
    layouts: list[Layout]  # more than one only for a square matrix
    lines: list[TextLine]


def parse_text(text: str, rows: str | None, number: int | None, machines_given: bool) -> Parsed:
    """Reads the instance with the given number, which a file of just one does not need."""
    ours = re.search(r"(?i)#\s*bhfsp format:\s*([0-9]{1,9})", text[:10_000])
    if ours and int(ours[1]) > TEXT_FORMAT:
        raise InputError(f"it has format {ours[1]}, from a newer bhfsp; upgrade to read it")
    if marked := re.search(r"(?i)#\s*rows\s*:\s*(jobs|stages)", text[:10_000]):
        if rows not in (None, marked[1].lower()):
            raise InputError(f"it says {quoted(marked[0])}, but --rows says {rows}")
        rows = marked[1].lower()
    sections = list(_sections(_Cursor(text), rows, needs_counts=bool(ours)))
    if not sections:
        raise InputError("it has no instance; expected a line with the numbers of jobs and stages")
    if (number is None and len(sections) > 1) or (number or 1) > len(sections):
        raise InputError(
            f"it holds {len(sections)} instance(s); choose one with --number 1 to {len(sections)}"
        )
    (layout, *others), lines = sections[(number or 1) - 1]
    times, counts = layout.read(lines)
    if others:
        raise InputError(
            "the matrix is square, so a row may be a job or a stage; add --rows jobs or "
            "--rows stages, or a line `# rows: jobs` or `# rows: stages`"
        )
    for stage, count in enumerate(() if counts is None else counts.tolist(), 1):
        whole_number(
            count, f"line {lines[0].number}: the machine count of stage {stage}", 1, MAX_MACHINES
        )
    if not (layout.has_counts or layout.has_setups or machines_given):
        _refuse_if_cut_short(layout, lines[0])
    buffers = ours and re.search(r"#\s*buffers:([0-9 \t]{1,2000})", text[:10_000])
    parsed = Parsed(
        times, counts, str(layout), [*map(int, buffers[1].split())] if buffers else None
    )
    return (
        parsed._replace(features={"setups": layout.setups(lines)}) if layout.has_setups else parsed
    )


def has_header(text: str) -> bool:
    """Whether the first line of numbers could give the numbers of jobs and stages."""
    cursor = _Cursor(text[:100_000])
    if not _skip_prose(cursor):
        return False
    words = cursor.peek(1)[0].words()
    return len(words) in (1, 2, 5) and all(map(NUMBER.fullmatch, words))


def _refuse_if_cut_short(layout: Layout, first: TextLine) -> None:
    """A file that has lost its last row has the very shape of one without machine counts."""
    plausible = set(range(1, min(10, max(layout.jobs, 3)) + 1))
    if len(first.words()) == layout.stages and set(first.values().tolist()) <= plausible:
        raise InputError(
            f"line {first.number} looks like machine counts, and then the last row of times is "
            f"missing; if it is times, add --machines {','.join('1' * layout.stages)}"
        )


class _Cursor:
    """The lines that have content, read no further than needed."""

    def __init__(self, text: str) -> None:
        self._lines, self._ahead = self._read(text), list[TextLine]()

    def peek(self, count: int) -> list[TextLine]:
        self._ahead += islice(self._lines, max(0, count - len(self._ahead)))
        return self._ahead[:count]

    def take(self, count: int) -> list[TextLine]:
        taken = self.peek(count)
        del self._ahead[:count]
        return taken

    @staticmethod
    def _read(text: str) -> Iterator[TextLine]:
        number, position, comments = 1, 0, 0
        for match in _CONTENT.finditer(text):
            number, position = number + text.count("\n", position, match.start()), match.start()
            comments = comments + 1 if match[0][0] == "#" else 0
            if comments > _MOST_PROSE:
                raise InputError(
                    f"line {number}: past the limit of {_MOST_PROSE} comments in a row"
                )
            if not comments:
                yield TextLine(number, match[0].rstrip())


def _is_prose(line: TextLine) -> bool:
    """A heading, rather than numbers with a typing error."""
    words = line.text.split(maxsplit=50)[:50]
    numbers = sum(bool(NUMBER.fullmatch(word)) for word in words)
    return not NUMBER.match(words[0]) and 2 * numbers <= len(words)


def _skip_prose(cursor: _Cursor) -> bool:
    """False at the end of the text."""
    for _ in range(_MOST_PROSE):
        if not (ahead := cursor.peek(1)) or not _is_prose(ahead[0]):
            break
        cursor.take(1)
    return bool(ahead)


def _sections(cursor: _Cursor, rows: str | None, needs_counts: bool) -> Iterator[_Section]:
    for _ in range(MAX_INSTANCES_A_FILE):
        if not _skip_prose(cursor):
            return
        header, jobs, stages, is_taillard = _header(cursor)
        _skip_prose(cursor)
        layouts = candidates(jobs, stages, rows or ("stages" if is_taillard else None))
        layouts = [layout for layout in layouts if layout.has_counts or not needs_counts]
        try:
            layouts = _fitting(layouts, cursor.peek(max(jobs, stages) + 4), header)
        except InputError:
            if rows == "stages" or not (layouts := _with_setups(cursor, jobs, stages, header)):
                raise
        yield _Section(layouts, cursor.take(len(layouts[0].widths())))
    if _skip_prose(cursor):
        raise InputError(f"it is past the limit of {MAX_INSTANCES_A_FILE:,} instances in a file")


def _with_setups(cursor: _Cursor, jobs: int, stages: int, header: TextLine) -> list[Layout]:
    """The layout in which a matrix for each stage follows the times, if the text begins like it."""
    widths = [len(line.words()) for line in cursor.peek(jobs + 1 + min(jobs, 4))]
    layouts = [Layout(jobs, stages, "jobs", counts, has_setups=True) for counts in (False, True)]
    if not (
        layouts := [
            each for each in layouts if each.matching(widths) >= min(len(each.widths()), jobs + 3)
        ]
    ):
        return []
    whole_number(stages * jobs**2, "the number of setup times", 0, MAX_SETUP_TIMES)
    return _fitting(layouts, cursor.peek(len(layouts[-1].widths()) + 1), header)[:1]


def _header(cursor: _Cursor) -> tuple[TextLine, int, int, bool]:
    """`J S` on one line or two; Taillard's has a seed and two bounds behind them."""
    [line] = cursor.take(1)
    words = line.words()
    if len(words) == 1:
        words += [following.text for following in cursor.take(1)]
    if len(words) not in (2, 5) or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise InputError(
            f"line {line.number}: expected the numbers of jobs and stages, not {quoted(line.text)}"
        )
    try:
        check_size(int(words[0]), int(words[1]))
    except InputError as error:
        raise InputError(f"line {line.number}: {error}") from None
    return line, int(words[0]), int(words[1]), len(words) == 5


def _fitting(layouts: list[Layout], lines: list[TextLine], header: TextLine) -> list[Layout]:
    """The layouts after which the text ends, a heading comes, or another instance begins."""
    end = next((index for index, line in enumerate(lines) if _is_prose(line)), len(lines))
    widths = [len(line.words()) for line in lines[:end]]
    whole = [layout for layout in layouts if layout.matching(widths) == len(layout.widths())]
    fitting = [layout for layout in whole if len(layout.widths()) == end]
    # Another instance needs a header and two more lines, and its header differs from a row.
    fitting = fitting or [
        layout
        for layout in whole
        if widths[(size := len(layout.widths()))] in (1, 2, 5)
        and end - size >= 3
        and (widths[size] != widths[size - 1] or lines[size].words()[:2] == header.words()[:2])
    ]
    if fitting:
        return fitting if fitting[0].jobs == fitting[0].stages > 1 else fitting[:1]

    closest = max(layouts, key=lambda layout: layout.matching(widths))
    good, due = closest.matching(widths), closest.widths()
    for line in lines[: min(good + 1, len(due))]:
        if len(line.text) < 10**6:
            line.values()
    said = f"line {header.number} says {closest.jobs} jobs and {closest.stages} stages"
    if good == len(due):
        raise InputError(f"line {lines[good].number}: there are more rows than expected; {said}")
    if good == end:
        last = lines[end - 1] if end else header
        raise InputError(f"after line {last.number}, {len(due) - good} row(s) are missing; {said}")
    raise InputError(
        f"line {lines[good].number} has {widths[good]} numbers, not {due[good]}; {said}"
    )
