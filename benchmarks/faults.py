"""Puts deliberate faults into a copy of the proofs, one at a time. The tests must catch each."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import show

import bhfsp

# What goes wrong, in which file of proof/, the right code and the wrong one.
FAULTS = [
    ("a job never waits to be passed", "leaps/branching.py", "machines + 1  #", "1  #"),
    ("the table ignores the instant", "leaps/visited.py", "if facts[TOUCHED]:", "if False:"),
    (
        "an unfinished opening is trusted",
        "ends/opening.py",
        "search[DEPTH] < 0",
        "search[DEPTH] < 2",
    ),
    (
        "a crowd's first job is never delayed",
        "ends/conflicts.py",
        "_NEXT], -1, -1",
        "_NEXT], 0, -1",
    ),
    (
        "the two openings overlap",
        "ends/stages.py",
        "(problem.num_jobs + 1) // 2",
        "problem.num_jobs",
    ),
    ("a job is banned from one end only", "ends/stages.py", ", (first, last.without(job))]", "]"),
    ("dominance ignores held jobs", "layers/front.py", "if not differs:", "if True:"),
    (
        "dominance ignores a time",
        "layers/front.py",
        "members, state, machines)):",
        "members, state, 1)):",
    ),
    (
        "the first free machine is always taken",
        "layers/moves.py",
        "machine + 1 < shop.first[1] and state[machine + 1] <= start",
        "machine > 0",
    ),
    (
        "held jobs never leave last",
        "layers/pruning.py",
        "index += reserves.codes[state[at]]",
        "pass",
    ),
    ("a single machine is raised", "layers/pruning.py", "end - begin > 1 or stage == last", "True"),
    ("equal arrivals count once", "layers/pruning.py", "> machine + 1, arrival,", "> 99, arrival,"),
    (
        "a full stage is hopeless",
        "layers/pruning.py",
        "room >= reserves.waste[stage,",
        "room > reserves.waste[stage,",
    ),
    ("the ends pass each other", "layers/reserves.py", "entered - holds_jobs, 0", "entered + 1, 0"),
    ("a reserve is not spread", "layers/reserves.py", "in 1, 2, 4, 8, 16:", "in 1, 2, 8, 16:"),
    (
        "identical jobs clash in the mirror",
        "layers/states.py",
        "1) if mirrored else",
        "1) if False else",
    ),
    ("a piece counts as a whole layer", "layers/levels.py", "if level.is_whole:", "if True:"),
    (
        "the rest of a range is dropped",
        "layers/levels.py",
        "ranges.appendleft((reached, end))",
        "pass",
    ),
    (
        "a part's schedule counts",
        "layers/ladder.py",
        "if not self.window.is_partial:\n",
        "if True:\n",
    ),
    ("no detour shortens a setup", "moves/bounds.py", "plant.gaps[", "plant.setups["),
    ("a new machine needs a setup", "moves/bounds.py", "left - is_unmarked *", "left - 0 *"),
    ("a family is forgotten early", "moves/expand.py", "left + longest <= now", "left <= now"),
    ("no job is displaced", "moves/expand.py", "plant.may_leap and not setup", "False"),
    ("a leap never waits", "moves/expand.py", "_next_instant(plant, parent, start)", "NEVER"),
    ("all machines are alike", "moves/states.py", "problem.are_alike,", "machines > 0,"),
    (
        "dominance ignores the value",
        "moves/fronts.py",
        "ready, plant.at.bound)",
        "ready, plant.at.value)",
    ),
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
        every = sorted(Path(__file__).parents[1].glob("tests/proof/test_*.py"))
        tests = [path for path in every if ("real" in path.name) == file.startswith("moves")]
        ran = subprocess.run(
            [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-k", "not formulations", *tests],
            env=os.environ | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": folder},
            capture_output=True,
            text=True,
            cwd=folder,
        )
    return (failed := re.search(r"FAILED \S+::(\S+)", ran.stdout)) and failed[1]


def row(name, *fault):
    print(*(found := [name, catcher(*fault)]), sep=": ", file=sys.stderr)
    return found


chosen = [fault for fault in FAULTS if re.search("|".join(sys.argv[1:]), fault[0])]
with ThreadPoolExecutor(2) as pool:
    rows = list(pool.map(row, *zip(*chosen, strict=True)))
show(["fault", "caught by"], rows)
sys.exit(not all(test for _, test in rows))
