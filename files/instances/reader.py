"""From a file, a pandas table or a built-in name to an instance."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.table import MAX_ROWS, looks_like_table, parse_table
from bhfsp.files.instances.text import has_header, parse_text
from bhfsp.files.sheets import (
    Notation,
    decode_text,
    find_delimiter,
    frame_grid,
    is_workbook,
    text_grid,
    workbook_grid,
)
from bhfsp.instances import (
    MAX_INSTANCE_BYTES,
    InputError,
    Instance,
    builtin,
    is_builtin,
    is_frame,
    one_of,
    quoted,
    whole_number,
)


def read(
    source: Any,
    *,
    machines: Sequence[int] | None = None,
    buffers: Sequence[int] | None = None,
    rows: str | None = None,
    number: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
) -> Instance:
    """Reads a file or a pandas table, or makes a built-in instance such as "paper:17".

    The content tells the layout, and the instance's `layout` says which was taken. `machines` and
    `buffers` overrule the file. The other options settle what a file leaves open.
    """
    notation, name = Notation(decimal, unit).checked(), ""
    rows = rows and one_of(rows, "rows", ("jobs", "stages"))
    number = None if number is None else whole_number(number, "the instance's number", 1)
    if is_frame(source):
        return _instance(
            parse_table(frame_grid(source), notation, machines), machines, buffers, name
        )
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"expected a file, a built-in name or a pandas table, not {quoted(source)}"
        )
    if isinstance(source, str) and is_builtin(source):
        made = builtin(source)
        return _instance(Parsed(made.times, made.machines, ""), machines, buffers, source)

    with naming(source):
        content = read_bytes(source, MAX_INSTANCE_BYTES, "an instance")
        name = Path(source).name.encode(errors="backslashreplace").decode()  # it may be no Unicode
        if is_workbook(content):
            grid = workbook_grid(
                content, MAX_INSTANCE_BYTES, MAX_ROWS, sheet, looks_like_table, "--sheet"
            )
        elif sheet is not None:
            raise InputError("it is no workbook, so --sheet does not apply")
        else:
            text, encoding = decode_text(content, encoding)
            if not _is_table(text):
                text = text.replace(",", ".") if notation.decimal == "," else text
                parsed = parse_text(text, rows, number, machines is not None)
                return _instance(parsed, machines, buffers, name + (f"#{number}" if number else ""))
            grid = text_grid(text)
            grid = grid._replace(description=f"{grid.description}, in {encoding}")
        if rows == "stages" or (number or 1) > 1:
            raise InputError("it is a table, which holds one instance with a row for each job")
        return _instance(parse_table(grid, notation, machines), machines, buffers, name)


def _is_table(text: str) -> bool:
    """A cell `job` or `machines` tells so, unless it only heads plain text's first two numbers."""
    top = text[:10_000]
    has_label = re.search(r'(?im)^[\t ,;"]*(job|machines)[ "]*[,;\t|]', top)
    if has_label and not re.search(r"(?im)^[\t ]*jobs?[\t ]+(machines|stages)[\t ]*$", top):
        return True
    return not has_header(text) and find_delimiter(text) is not None


def _instance(
    parsed: Parsed, machines: Sequence[int] | None, buffers: Sequence[int] | None, name: str
) -> Instance:
    counts = parsed.machines if machines is None else machines
    if counts is None and parsed.stage_names:
        raise InputError(
            f"it has no row `machines`; add one, or count those of its {len(parsed.stage_names)} "
            "stages with --machines"
        )
    instance = Instance(
        parsed.times,
        [1] * parsed.times.shape[1] if counts is None else counts,
        buffers=parsed.buffers if buffers is None else buffers,
        job_names=parsed.job_names,
        stage_names=parsed.stage_names,
        name=name,
    )
    instance.layout = parsed.layout
    return instance
