"""Runs on this machine: a process for each core, and one run at a time in each."""

import math
import os
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any

import psutil
from loky import ProcessPoolExecutor

from bhfsp.studies.runs import Record, Run, execute, lost

ATTEMPTS = 3  # a worker may die through no fault of its run
GRACE = 60  # seconds
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_locally(runs: Sequence[Run], workers: int) -> Generator[tuple[Run, Record]]:
    """Yields each run as it ends. A pool for each worker keeps one's death from the others."""
    waiting, deaths = deque(runs), Counter[str]()
    pools = [_new_pool() for _ in range(min(workers, len(runs)))]
    running: dict[Future[Record], tuple[int, Run, float]] = {}

    def renew(worker: int) -> None:
        pools[worker].shutdown(kill_workers=True)
        pools[worker] = _new_pool()

    def start(worker: int) -> None:
        if waiting:
            run = waiting.popleft()
            try:
                future = pools[worker].submit(execute, run)
            except BrokenExecutor:
                renew(worker)
                future = pools[worker].submit(execute, run)
            running[future] = worker, run, time.monotonic() + _patience(run)

    try:
        for worker in range(len(pools)):
            start(worker)
        while running:
            for future, (worker, run, deadline) in list(running.items()):
                if time.monotonic() > deadline and not future.done():
                    del running[future]
                    renew(worker)
                    start(worker)
                    yield run, Record("crashed", note=f"stopped after {_patience(run):.0f} s")
            for future in wait(running, 1, FIRST_COMPLETED).done:
                worker, run, _ = running.pop(future)
                error = future.exception()
                deaths[run.key] += error is not None
                if error and deaths[run.key] < ATTEMPTS:
                    waiting.appendleft(run)
                start(worker)
                if not error:
                    yield run, future.result()
                elif deaths[run.key] >= ATTEMPTS:
                    yield run, lost(error)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=bool(running))


def _patience(run: Run) -> float:
    """How long a user's function may ignore its time limit."""
    return 10 * run.time_limit + GRACE if run.function and run.time_limit else math.inf


def _new_pool() -> Any:
    return ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD)


def _serve(parent: int) -> None:
    """Leaves Ctrl-C and standard output to the parent, and never outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(OSError):  # a windowed program has neither stream
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(pid: int) -> None:
    """`os.getppid` would not do: on Windows it keeps its value after the parent has died."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        while parent.is_running() and (psutil.WINDOWS or parent.status() != psutil.STATUS_ZOMBIE):
            time.sleep(0.5)
    os._exit(1)
