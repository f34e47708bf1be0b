"""`search` beside `vig` on long lines of 20 stages, on one thread."""

import argparse
from concurrent.futures import ProcessPoolExecutor

from common import show

import bhfsp

CASES = [(10_000, 60, 3), (1000, 10, 3), (1000, 10, 1), (1000, 10, None)]


def run(jobs, seconds, machines, method):
    instance = bhfsp.generate(jobs, 20, machines)
    return bhfsp.solve(instance, method, time_limit=seconds, threads=1).makespan


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1)
    with ProcessPoolExecutor(parser.parse_args().workers) as pool:
        pairs = [[pool.submit(run, *case, m) for m in ("vig", "search")] for case in CASES]
        rows = [
            [jobs, seconds, machines or "1 to 5", *(future.result() for future in pair)]
            for (jobs, seconds, machines), pair in zip(CASES, pairs, strict=True)
        ]
    show(["jobs", "seconds", "machines a stage", "vig", "search"], rows)
