"""Reruns the benchmarks of docs/benchmarks.md, by name. Keep the machine otherwise idle."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent

# The commands of each, for Python. DATA is the folder of other people's instances, and OUT is where
# charts and results go.
BENCHMARKS = {
    "vig-speed": ["vig_speed.py"],
    "first-run": ["-m bhfsp generate paper:21 -o OUT/line.txt", "first_run.py OUT/line.txt"],
    "footprint": [
        "footprint.py vig",
        "footprint.py search 1000x20:10 10000x20:60",
        "footprint.py auto --real",
    ],
    "routing-speed": ["routing_speed.py"],
    "runner": ["runner.py"],
    "files": ["files.py"],
    "balanced": [
        "side_by_side.py balanced reference search auto --data DATA --workers 2",
        "side_by_side.py balanced cpsat:10s:8 search:1s --data DATA",
    ],
    "three": ["side_by_side.py three vig search --workers 2"],
    "threads": ["side_by_side.py three search search:5:2"],
    "taillard": [
        "side_by_side.py taillard reference search:30 --last 90 --data DATA --workers 2 --keep OUT",
        "side_by_side.py taillard reference search --first 91 --data DATA --workers 2 --keep OUT",
    ],
    "table3-search": ["side_by_side.py table3 reference search:1s --data DATA"],
    "large": ["large.py --workers 2"],
    "one-second": ["one_second.py DATA/taillard/ta101_200x20.txt"],
    "table7": [
        "-m bhfsp study comparison --paper --runs 1 --cpu 10 -o OUT/table7"
        " --methods vig,igtall,igdlm,ga,embo,dpso,dabc,search"
    ],
    "table3-proofs": ["proofs.py exact", "proofs.py milp"],
    "taillard-proofs": [
        "proof_times.py DATA/taillard/ta00?_* DATA/taillard/ta01?_* DATA/taillard/ta020_*"
        " --rows stages",
        "proof_times.py DATA/taillard/ta02[1-5]_* --rows stages --threads 2 --memory 8000"
        " --time-limit 300",
    ],
    "hard-proofs": ["proof_times.py DATA/reach/* --threads 2 1 --time-limit 60"],
    "paper100": ["paper100.py auto --workers 2", "paper100.py cpsat:10:8"],
    "bounds": ["bounds.py"],
    "reach": [
        "reach.py plain OUT/reach.png --workers 2",
        "reach.py real OUT/reach_real.png --workers 2",
    ],
    "plants": [
        "real_lines.py plants auto --only 20x 50x 100x --data DATA --workers 2",
        "real_lines.py plants exact:60s --only 8x3 --data DATA --workers 2",
        "small_plants.py --data DATA --workers 2",
    ],
    "published": [
        "real_lines.py unlimited auto --data DATA --workers 2 --keep OUT",
        "real_lines.py setups auto:30 --data DATA --workers 2 --keep OUT",
        "real_lines.py unrelated auto:1s --data DATA --workers 2",
    ],
}


def expand(word, folders):
    """A word of a command, as the arguments that it stands for."""
    key, _, rest = word.partition("/")
    if key not in folders:
        return [HERE / word if word.endswith(".py") else word]
    if "*" not in rest:
        return [folders[key] / rest]
    return sorted(folders[key].glob(rest)) or sys.exit(f"{folders[key]} has no {rest}")


def rerun(name, folders):
    for command in BENCHMARKS[name]:
        print(f"\n## {name}: {command}\n", flush=True)
        began = time.perf_counter()
        words = [part for word in command.split() for part in expand(word, folders)]
        if status := subprocess.call([sys.executable, *words]):
            sys.exit(status)
        print(f"It took {(time.perf_counter() - began) / 60:.1f} minutes.", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Names: {', '.join(BENCHMARKS)}")
    parser.add_argument("names", nargs="+", metavar="NAME", help="or all")
    parser.add_argument("--data", type=Path, help="the folder of other people's instances")
    parser.add_argument("--out", type=Path, help="for charts and results; by default a new folder")
    arguments = parser.parse_args()
    names = list(BENCHMARKS) if arguments.names == ["all"] else arguments.names
    for name in names:
        if name not in BENCHMARKS:
            parser.error(f"there is no benchmark {name}; the names are {', '.join(BENCHMARKS)}")
        if not arguments.data and any("DATA" in command for command in BENCHMARKS[name]):
            parser.error(f"{name} needs --data")
    out = arguments.out or Path(tempfile.mkdtemp(prefix="bhfsp-"))
    out.mkdir(parents=True, exist_ok=True)
    print(f"Charts and results go to {out}")
    for name in names:
        rerun(name, {"DATA": arguments.data, "OUT": out})
