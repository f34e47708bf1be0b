"""Seconds and memory for `exact` to prove each instance, as the command line has them."""

import argparse
import json
import os
import subprocess
import sys
from statistics import geometric_mean

from common import show

parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to bhfsp solve.")
parser.add_argument("instances", nargs="+", help="files or built-ins")
parser.add_argument("--threads", nargs="+", default=["1"], help="more counts only where it proves")
arguments, options = parser.parse_known_args()


def prove(instance, threads):
    command = "solve", instance, "--method", "exact", "--json", "--threads", threads, *options
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen([sys.executable, "-m", "bhfsp", *command], **pipes)
    result = json.load(child.stdout)
    return result | {"peak": os.wait4(child.pid, 0)[2].ru_maxrss / 1000}


rows, ratios = [], []
for instance in arguments.instances:
    results = [first := prove(instance, arguments.threads[0])]
    if first["status"] == "optimal":
        results += [prove(instance, threads) for threads in arguments.threads[1:]]
    if len(results) > 1 and results[-1]["status"] == "optimal":
        ratios.append(results[-1]["seconds"] / first["seconds"])
    facts = [first[key] for key in ("instance", "makespan", "lower_bound", "peak")]
    rows.append([*facts, *(r["seconds"] if r["status"] == "optimal" else "open" for r in results)])
    print(*rows[-1], file=sys.stderr)
conclusions = [f"{sum(row[4] != 'open' for row in rows)} of {len(rows)} are proven"]
if ratios:
    conclusions.append(f"The last count takes {geometric_mean(ratios):.2f} times as long")
seconds = (f"s on {threads}" for threads in arguments.threads)
show(["instance", "makespan", "bound", "peak MB", *seconds], rows, *conclusions)
