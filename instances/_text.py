"""The plain-text instance format: `J S`, the machine counts, and the times."""

import re
from collections.abc import Sequence

import numpy as np

from bhfsp.instances._errors import InputError, quoted
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import check_size
from bhfsp.instances._ticks import to_ticks

TEXT_FORMAT = 1
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def format_text(instance: Instance) -> str:
    decimals = len(str(instance.scale)) - 1
    lines = [
        f"# bhfsp format: {TEXT_FORMAT}",
        "# rows: jobs",
        f"{instance.num_jobs} {instance.num_stages}",
        " ".join(map(str, instance.machines)),
        *(" ".join(f"{time:.{decimals}f}" for time in row) for row in instance.times.tolist()),
    ]
    return "\n".join(lines) + "\n"


def parse_text(text: str, name: str, machines: Sequence[int] | None, rows: str | None) -> Instance:
    if marked := re.search(r"(?im)^\s*#\s*rows:\s*(jobs|stages)", text):
        rows = rows or marked[1].lower()
    lines = [
        (number, words)
        for number, line in enumerate(text.splitlines(), 1)
        if (words := line.partition("#")[0].split())
    ]
    for number, words in lines:
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise InputError(f"line {number}: {quoted(word)} is not a number")
    if len(lines) < 3 or len(lines[0][1]) != 2 or not "".join(lines[0][1]).isdecimal():
        raise InputError("expected a line `jobs stages`, a line of machine counts, and the times")
    jobs, stages = map(int, lines[0][1])
    check_size(jobs, stages)
    body = lines[2:]
    if rows is None and jobs == stages > 1:
        raise InputError("the matrix is square: add --rows jobs or --rows stages")
    by_stage = rows == "stages" or (rows is None and len(body[0][1]) == jobs)
    height, width = (stages, jobs) if by_stage else (jobs, stages)
    for number, words in body:
        if len(words) != width:
            raise InputError(f"line {number} has {len(words)} times; expected {width}")
    if len(body) != height:
        raise InputError(f"line {body[-1][0]}: {len(body)} rows of times; expected {height}")
    times = np.array([words for _, words in body], dtype=np.float64)
    to_ticks(times, lambda row, column: f"line {body[row][0]}, value {column + 1}")
    counts = np.array(lines[1][1], dtype=np.float64) if machines is None else machines
    return Instance(times.T if by_stage else times, counts, name=name)
