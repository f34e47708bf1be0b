"""Telling plain text from a table, and the text layouts that lack a line `J S`."""

import re

import numpy as np

from bhfsp.files.instances.layouts import TextLine, candidates
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.tables import Choices
from bhfsp.files.instances.text import has_header, parse_text
from bhfsp.files.sheets import MAX_LENGTH, NUMBER, find_delimiter
from bhfsp.instances import MAX_STAGES, InputError, check_size, quoted, to_ticks

_FOREIGN = {
    "a modelling language's data, as for OPL, MiniZinc or AMPL": (
        r"(?m)^\s*(?:\w+\s*=\s*[\[{0-9][^\n]*[;\[]|param\b[^\n]*:=[^\n]*)\s*$"
    ),
    "XML or HTML": r"\A\s*<[?!a-zA-Z]",
    "JSON with other text around it": r'"times"\s*:\s*\[',
}
_PROSE = re.compile(r"(?m)^[ \t]*[^\W\d][^\n]*")
_LIST = re.compile(r"(?m)^[ \t]*([^0-9#\n]{1,60}?)[ \t:=]+([0-9](?:[0-9., \t]*[0-9])?)[ \t;]*$")
_LABEL = re.compile(r"\s*([^0-9]{1,60}?)[\s:=]+([0-9]{1,9})[\s;]*")


def refuse_foreign_text(text: str) -> None:
    for what, pattern in _FOREIGN.items():
        if re.search(pattern, text[:5000]) and not _has_a_tables_label(text):
            raise InputError(
                f"it looks like {what}, which we do not read. We read tables (CSV, .xlsx, .ods, "
                ".xls), a JSON object, and plain text: a line with the numbers of jobs and stages, "
                "one with the machine counts, and a row of times for each job"
            )


def parse_any_text(text: str, choices: Choices, number: int | None) -> Parsed | None:
    """None if it is a table."""
    is_table = _has_a_tables_label(text) or not (has_header(text) or not find_delimiter(text))
    text = text.replace(",", ".") if choices.notation.decimal == "," else text

    def parsed(text: str) -> Parsed:
        return parse_text(text, choices.rows, number, choices.stage_count is not None)

    if rewritten := _with_a_plain_header(text):
        try:
            return parsed(rewritten)
        except InputError:
            if not is_table:
                raise
    lines = _matrix_lines(text)
    if lines and len(lines[0].words()) == 3 and _heads_the_rest(lines):
        jobs, stages, third = lines[0].words()
        if third != "1":
            raise InputError(
                f"line {lines[0].number}: behind the numbers of jobs and stages stands a third, "
                f"{third}, which we cannot place; remove it, or if the line is times, put the "
                "numbers of jobs and stages above it"
            )
        own = parsed(text.replace(lines[0].text, f"{jobs} {stages}", 1))
        return own._replace(notes=[f"the third number of line {lines[0].number}, 1, is left out"])
    is_bare = bool(lines) and len({len(line.words()) for line in lines}) == 1
    is_bare = is_bare and len(lines[0].words()) > 2
    try:
        return None if is_table and not is_bare else parsed(text)
    except InputError:
        if not is_bare or _heads_the_rest(lines):
            raise
    return _bare_matrix(lines, choices.rows)


def _has_a_tables_label(text: str) -> bool:
    """A cell `job` or `machines`, unless it only heads plain text's first two numbers."""
    top = text[:10_000]
    has_label = re.search(r'(?im)^[\t ,;"]*(job|machines)[ "]*[,;\t|]', top)
    return bool(has_label) and not re.search(
        r"(?im)^[\t ]*jobs?[\t ]+(machines|stages)[\t ]*$", top
    )


def _with_a_plain_header(text: str) -> str | None:
    """Lines such as `Jobs 4` and `Stages 5` as one line `4 5`, with all other words blanked out."""
    top, *rest = re.split(r"(?m)^(?=[ \t]*[0-9])", text[:5000], maxsplit=1)
    labelled = [found for line in top.splitlines() if (found := _LABEL.fullmatch(line))]

    def number(*stems: str) -> str | None:
        return next((n[2] for stem in stems for n in labelled if stem in n[1].casefold()), None)

    jobs, stages = number("job"), number("stage", "machine")
    if (
        not (jobs and stages and rest)
        or rest[0].split()[:2] == [jobs, stages]
        or rest[0].startswith(f"{jobs}\n")
    ):
        return None
    if number("factor") not in (None, "1"):
        raise InputError(f"it has {number('factor')} factories, and we schedule one line")
    body = text[len(top) :]
    if any(re.search("[0-9]", line[0]) for line in _PROSE.finditer(body)):
        return None
    lines = [f"{jobs} {stages}"]
    for label, numbers in _LIST.findall(top):
        is_of_machines = "machine" in label.casefold() and bool(number("stage"))
        if is_of_machines and len(numbers.replace(",", " ").split()) == int(stages):
            lines.append(numbers.replace(",", " "))
        elif is_of_machines or not numbers.isdigit():
            raise InputError(
                f"we cannot place the numbers behind {quoted(label)}; remove that line"
            )
    return "\n" * (top.count("\n") - len(lines)) + "\n".join([*lines, _PROSE.sub("", body)])


def _matrix_lines(text: str) -> list[TextLine]:
    """Those with content, if the first of them are nothing but numbers."""
    if text.count("\n") > 2 * MAX_LENGTH or not NUMBER.match(
        re.sub("#.*", "", text[:10_000]).lstrip()
    ):
        return []
    lines = (
        TextLine(n, line.partition("#")[0].strip()) for n, line in enumerate(text.split("\n"), 1)
    )
    filled = [line for line in lines if line.text]
    is_numeric = all(NUMBER.fullmatch(word) for line in filled[:3] for word in line.words())
    return filled if is_numeric else []


def _heads_the_rest(lines: list[TextLine]) -> bool:
    """Whether the first two numbers are the size of what follows."""
    first, second, *_ = lines[0].words()
    if not (first.isdigit() and second.isdigit() and len(first + second) < 9):
        return False
    widths = [len(line.words()) for line in lines[1:]]
    layouts = candidates(int(first), int(second), None) if int(second) <= MAX_STAGES else []
    return int(first) <= MAX_LENGTH and any(layout.widths() == widths for layout in layouts)


def _bare_matrix(lines: list[TextLine], rows: str | None) -> Parsed:
    if not rows:
        raise InputError(
            f"it has {len(lines)} rows of {len(lines[0].words())} numbers, and no line with the "
            "numbers of jobs and stages; say what a row stands for with --rows jobs or --rows "
            "stages"
        )
    check_size(*(len(lines), len(lines[0].words()))[:: 1 if rows == "jobs" else -1])
    times = np.array([line.values() for line in lines])
    to_ticks(times, lambda row, column: f"line {lines[row].number}, value {column + 1}")
    layout = f"plain text, a row of times for each {rows[:-1]}, without machine counts"
    return Parsed(times if rows == "jobs" else times.T, None, layout)
