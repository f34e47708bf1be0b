"""Start-up time, and time limits and memory on large instances, as the command line has them."""

import argparse
import os
import subprocess
import sys
import tempfile
import time

from common import show

import bhfsp

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("method")
parser.add_argument("sizes", nargs="*", default=["1000x20:10"], help="JOBSxSTAGES:SECONDS")
arguments = parser.parse_args()


def measure(label, *words):
    began = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "bhfsp", *words], stdout=subprocess.PIPE, text=True
    )
    facts = {line[:13].strip(): line[13:].strip() for line in child.stdout}
    peak = os.wait4(child.pid, 0)[2].ru_maxrss / 1000
    return [label, time.perf_counter() - began, peak, facts.get("method"), facts.get("makespan")]


with tempfile.TemporaryDirectory() as folder:
    os.environ["NUMBA_CACHE_DIR"] = folder
    solve = "solve", "--method", arguments.method, "--time-limit"
    rows = [measure("--help", "--help")]
    rows += [measure(f"{run} solve, 1 s", *solve, "1", "paper:42") for run in ("first", "second")]
    for size in arguments.sizes:
        shape, seconds = size.split(":")
        bhfsp.write(bhfsp.generate(*map(int, shape.split("x")), 3), f"{folder}/large.txt")
        rows.append(measure(f"{shape}, {seconds} s", *solve, seconds, f"{folder}/large.txt"))
show(["command", "wall seconds", "peak MB", "reported", "makespan"], rows)
