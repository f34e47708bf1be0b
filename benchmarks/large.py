"""`search` beside `vig` on long lines of 20 stages, on one thread."""

import argparse
from concurrent.futures import ProcessPoolExecutor

from common import show

import bhfsp

# Jobs, seconds, machines a stage, and seed.
CASES = [(10_000, 60, None, 1), (10_000, 60, None, 2), (10_000, 60, 3, 1)]
CASES += [(1000, 10, None, seed) for seed in range(5, 11)] + [(1000, 10, 3, 1), (1000, 10, 1, 1)]


def run(jobs, seconds, machines, seed, method):
    instance = bhfsp.generate(jobs, 20, machines, seed=seed)
    return bhfsp.solve(instance, method, time_limit=seconds, threads=1).makespan


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1)
    with ProcessPoolExecutor(parser.parse_args().workers) as pool:
        pairs = [[pool.submit(run, *case, m) for m in ("vig", "search")] for case in CASES]
        rows = []
        for (jobs, seconds, machines, _), pair in zip(CASES, pairs, strict=True):
            vig, search = (future.result() for future in pair)
            rows.append(
                [jobs, seconds, machines or "1 to 5", vig, search, 100 * (search / vig - 1)]
            )
    show(["jobs", "seconds", "machines a stage", "vig", "search", "%"], rows)
