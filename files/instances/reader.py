"""From a file, a pandas table or a built-in name to an instance."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.instances.assembly import Beside, Overrules, assemble
from bhfsp.files.instances.document import parse_document
from bhfsp.files.instances.downtime import is_downtime_sheet
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.setups import is_setups_sheet
from bhfsp.files.instances.sides import MAX_SIDE_ROWS
from bhfsp.files.instances.table import MAX_ROWS, looks_like_table, parse_table
from bhfsp.files.instances.text import has_header, parse_text
from bhfsp.files.sheets import (
    Grid,
    Notation,
    Workbook,
    decode_text,
    find_delimiter,
    frame_grid,
    is_workbook,
    text_grid,
)
from bhfsp.instances import (
    MAX_INSTANCE_BYTES,
    InputError,
    Instance,
    Places,
    builtin,
    is_builtin,
    is_frame,
    one_of,
    quoted,
    whole_number,
)

_IS_ITS_SHEET = {"setups": is_setups_sheet, "downtime": is_downtime_sheet}


def read(
    source: Any,
    *,
    machines: Sequence[int] | None = None,
    buffers: Sequence[Places] | str | None = None,
    setups: Any = None,
    downtime: Any = None,
    rows: str | None = None,
    number: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
) -> Instance:
    """Reads a file or a pandas table, or makes a built-in instance such as "paper:17".

    The content tells the layout, and the instance's `layout` says which was taken. `machines` and
    `buffers` overrule the file, and so do `setups` and `downtime`, which are files or pandas tables
    of their own. The other options settle what a file leaves open.
    """
    notation = Notation(decimal, unit).checked()
    rows = rows and one_of(rows, "rows", ("jobs", "stages"))
    number = None if number is None else whole_number(number, "the instance's number", 1)
    given = {"setups": setups, "downtime": downtime}
    beside = {kind: _tables(own, kind, encoding) for kind, own in given.items() if own is not None}
    overrules = Overrules(machines, buffers, beside, notation)
    if is_frame(source):
        return assemble(parse_table(frame_grid(source), notation, machines), overrules, "")
    _check_file(source, "a file, a built-in name or a pandas table")
    if isinstance(source, str) and is_builtin(source):
        made = builtin(source)
        return assemble(Parsed(made.times, made.machines, ""), overrules, source)

    with naming(source):
        content = read_bytes(source, MAX_INSTANCE_BYTES, "an instance")
        name = Path(source).name.encode(errors="backslashreplace").decode()  # it may be no Unicode
        if is_workbook(content):
            grid, own = _sheets(Workbook(content, MAX_INSTANCE_BYTES), sheet)
            overrules = overrules._replace(beside=own | beside)
        elif sheet is not None:
            raise InputError("it is no workbook, so --sheet does not apply")
        else:
            text, encoding = decode_text(content, encoding)
            if re.match(r'\s*\{\s*["}]', text):
                _refuse_choices(rows, number, "JSON")
                parsed = parse_document(text)
                return assemble(parsed, overrules, parsed.name or name)
            if not _is_table(text):
                text = text.replace(",", ".") if notation.decimal == "," else text
                parsed = parse_text(text, rows, number, machines is not None)
                return assemble(parsed, overrules, name + (f"#{number}" if number else ""))
            grid = text_grid(text)
            grid = grid._replace(description=f"{grid.description}, in {encoding}")
        _refuse_choices(rows, number, "a table")
        return assemble(parse_table(grid, notation, machines), overrules, name)


def _check_file(source: Any, expected: str) -> None:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected {expected}, not {quoted(source)}")


def _refuse_choices(rows: str | None, number: int | None, what: str) -> None:
    if rows == "stages" or (number or 1) > 1:
        raise InputError(f"it is {what}, which holds one instance with a row for each job")


def _is_table(text: str) -> bool:
    """A cell `job` or `machines` tells so, unless it only heads plain text's first two numbers."""
    top = text[:10_000]
    has_label = re.search(r'(?im)^[\t ,;"]*(job|machines)[ "]*[,;\t|]', top)
    if has_label and not re.search(r"(?im)^[\t ]*jobs?[\t ]+(machines|stages)[\t ]*$", top):
        return True
    return not has_header(text) and find_delimiter(text) is not None


def _sheets(book: Workbook, sheet: str | int | None) -> tuple[Grid, dict[str, list[Beside]]]:
    """The instance's, and by their titles those of its setups and downtime that have numbers."""
    titles = {kind: [t for t in book.titles if is_its(t)] for kind, is_its in _IS_ITS_SHEET.items()}
    title = book.choose(
        sheet, looks_like_table, "--sheet", last=[t for own in titles.values() for t in own]
    )
    beside = {
        kind: [_sheet(book, other) for other in own if other != title and book.has_numbers(other)]
        for kind, own in titles.items()
    }
    return book.grid(title, MAX_ROWS), {kind: own for kind, own in beside.items() if own}


def _sheet(book: Workbook, title: str, file: str = "") -> Beside:
    grid = book.grid(title, MAX_SIDE_ROWS)
    return Beside(grid, f"{file}{', ' * bool(file)}{grid.description}", title)


def _tables(source: Any, kind: str, encoding: str | None) -> list[Beside]:
    if is_frame(source):
        return [Beside(frame_grid(source), "a pandas table")]
    _check_file(source, f"a file or a pandas table of {kind}")
    with naming(source):
        content = read_bytes(source, MAX_INSTANCE_BYTES, kind)
        if not is_workbook(content):
            return [Beside(text_grid(decode_text(content, encoding)[0]), str(source))]
        book = Workbook(content, MAX_INSTANCE_BYTES)
        titles = [title for title in book.titles if _IS_ITS_SHEET[kind](title)]
        titles = titles or [book.choose(None, looks_like_table, f"the title {kind.title()}")]
        return [_sheet(book, title, str(source)) for title in titles]
