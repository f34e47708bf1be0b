"""A first solve of one second with an empty cache, and how soon it answers Ctrl-C."""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from common import show

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file", type=Path)
parser.add_argument("--copy", help="a folder from pip install --target, to measure as well")
arguments = parser.parse_args()


def cold_solve(variables, interrupt_after=None):
    """The seconds from the start or from Ctrl-C to the end, and the longest silence."""
    with tempfile.TemporaryDirectory() as folder:
        child = subprocess.Popen(
            [sys.executable, "-m", "bhfsp", "solve", arguments.file.resolve(), "--time-limit", "1"],
            env=os.environ | variables | {"NUMBA_CACHE_DIR": folder},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        if interrupt_after:
            time.sleep(interrupt_after)
            child.send_signal(signal.SIGINT)
        moments = [time.perf_counter(), *(time.perf_counter() for _ in child.stdout)]
        child.wait()
        return time.perf_counter() - moments[0], max(b - a for a, b in pairwise(moments))


rows = []
for variables in [{}] + [{"PYTHONPATH": arguments.copy}] * bool(arguments.copy):
    seconds, silence = min(cold_solve(variables) for _ in range(2))
    answer = max(cold_solve(variables, seconds * step / 12)[0] for step in range(1, 12))
    rows.append([variables.get("PYTHONPATH", "this one"), seconds, silence, answer])
show(["copy", "seconds", "longest silence", "slowest answer to Ctrl-C, of 11"], rows)
