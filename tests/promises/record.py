"""Records what a release promises. With that release installed, in tests/:

    python -m promises.record promises/VERSION

The folder of a past release is never written again.
"""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from promises.interface import facts

import bhfsp

LINE = bhfsp.Instance(
    [[4.5, 3, 2], [1, 2, 6], [2, 2.5, 3], [1, 0, 6]],
    [2, 1, 2],
    buffers=[0, 1],
    job_names=["Frame", "=Door", "车架", "Lid, left"],
    stage_names=["Cut", "Weld", "Paint"],
)
OWN_METHOD = "def in_order(instance):\n    return range(1, instance.num_jobs + 1)\n"
STUDY = "study custom line.csv example:4x3 --methods vig:d=2,mine.py:in_order --runs 2 --cpu 1"
TABLE3 = "table3 line.csv --runs 1 --time-limit 20 --solver highs"
DECODE = "decode line.csv --sequence 1,2,3,4"
REPORTS = {
    "feasible.json": "verify line.csv result.json --json",
    "infeasible.json": "verify line.csv result.json --buffers 0,0 --json",
}
INSTANCES = "line.txt", "line.csv", "line.xlsx"
RESULTS = "result.json", "result.csv", "result.xlsx"
SUMMARIES = "study.json", "runs.csv", "table3.json", "table3.csv"


def record() -> None:
    """Fills the working folder."""
    Path("interface.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts())), "utf-8")
    Path("mine.py").write_text(OWN_METHOD, "utf-8")
    for name in INSTANCES:
        bhfsp.write(LINE, name)
    for name in RESULTS:
        _run(f"{DECODE} -o {name}")
    for name, command in REPORTS.items():
        Path(name).write_text(_run(command), "utf-8")
    with tempfile.TemporaryDirectory() as folder:
        for command in STUDY, TABLE3:
            _run(command, "-o", folder)
        for name in "runs.sqlite", *SUMMARIES:
            shutil.copy(Path(folder, name), name)


def _run(command: str, *more: str) -> str:
    arguments = [sys.executable, "-m", "bhfsp", *command.split(), *more]
    return subprocess.run(arguments, stdout=subprocess.PIPE, encoding="utf-8").stdout


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    with contextlib.chdir(sys.argv[1]):
        record()
