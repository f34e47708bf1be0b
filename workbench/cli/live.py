"""The live line in a terminal: time, best, bound and gap."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bhfsp.solving import Progress, relative_gap


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields a progress callback, or None where standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    latest: list[tuple[Progress, float]] = []
    done = threading.Event()

    def note(point: Progress) -> None:
        latest[:] = [(point, time.monotonic())]

    def draw() -> None:
        while not done.wait(0.1):
            for point, noted in latest[:]:
                seconds = point.seconds + time.monotonic() - noted
                gap = relative_gap(point.makespan, point.lower_bound)
                line = f"{seconds:.1f} s   best {point.makespan}   bound {point.lower_bound}"
                _rewrite(line if gap is None else f"{line}   gap {gap:.2%}")

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield note
    finally:
        done.set()
        painter.join()
        _rewrite("")


def _rewrite(line: str) -> None:
    print(f"{line:<78}", end="\r", file=sys.stderr, flush=True)
