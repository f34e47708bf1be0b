"""Puts deliberate faults into a copy of the proofs, one at a time. The tests must catch each."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from common import show

import bhfsp

# What goes wrong, in which file of proof/, the right code and the wrong one.
FAULTS = [
    ("a job never waits to be passed", "branch_events.py", "machines + 1  #", "1  #"),
    ("the table ignores what was entered now", "visited.py", "if facts[TOUCHED]:", "if False:"),
    ("an unfinished opening is trusted", "opening.py", " if state[DEPTH] < 0 else 0", ""),
]


def catcher(file, right, wrong):
    """The first test that fails."""
    with tempfile.TemporaryDirectory() as folder:
        source = (
            shutil.copytree(Path(bhfsp.__file__).parent, Path(folder, "bhfsp")) / "proof" / file
        )
        text = source.read_text(encoding="utf-8")
        if text.count(right) != 1:
            sys.exit(f"{file} must have {right!r} exactly once")
        source.write_text(text.replace(right, wrong), encoding="utf-8")
        tests = Path(__file__).parents[1] / "tests/proof"
        ran = subprocess.run(
            [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-k", "not formulations", tests],
            env=os.environ | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": folder},
            capture_output=True,
            text=True,
            cwd=folder,
        )
    return (failed := re.search(r"FAILED \S+::(\S+)", ran.stdout)) and failed[1]


rows = [
    [name, catcher(*fault)] for name, *fault in FAULTS if re.search("|".join(sys.argv[1:]), name)
]
show(["fault", "caught by"], rows)
sys.exit(not all(test for _, test in rows))
