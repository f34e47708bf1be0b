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
parser.add_argument("--real", action="store_true", help="with every feature and 20 families")
parser.add_argument("--objective", default="makespan", help="for the large instances")
parser.add_argument("--threads", default="2", help="for the large instances")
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
        jobs, stages = map(int, shape.split("x"))
        buffers = ([0, 1, 0, "unlimited"] * stages)[: stages - 1]
        real = {"features": "all", "families": 20, "buffers": buffers} if arguments.real else {}
        bhfsp.write(bhfsp.generate(jobs, stages, 3, **real), path := f"{folder}/large.json")
        more = path, "--objective", arguments.objective, "--threads", arguments.threads
        rows.append(measure(f"{shape}, {seconds} s", *solve, seconds, *more))
show(["command", "wall seconds", "peak MB", "reported", "makespan"], rows)
