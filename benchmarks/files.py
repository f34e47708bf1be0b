"""Seconds to read and to check large files."""

import tempfile
import time

from common import show

import bhfsp


def timed(function, *arguments):
    began = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - began


columns = []
with tempfile.TemporaryDirectory() as folder:
    for jobs in 1000, 10_000:
        instance, seconds = bhfsp.generate(jobs, 20, 3), {}
        result = bhfsp.solve(instance, "neh", time_limit=0.2)
        for suffix in "txt", "csv", "xlsx":
            bhfsp.write(instance, path := f"{folder}/line.{suffix}")
            seconds[f"read an instance, .{suffix}"] = timed(bhfsp.read, path)
        seconds["check by the rules"] = timed(bhfsp.verify, instance, result)
        for suffix in "json", "csv", "xlsx":
            bhfsp.write(result, path := f"{folder}/result.{suffix}")
            seconds[f"read and check a schedule, .{suffix}"] = timed(bhfsp.verify, instance, path)
        columns.append(seconds)
show(
    ["", "1,000 × 20", "10,000 × 20"], [[what, *(c[what] for c in columns)] for what in columns[0]]
)
