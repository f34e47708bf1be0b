"""The live line in a terminal: time, best, bound, gap, and how far a proof has come."""

import logging
import shutil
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
    done, proof, log = threading.Event(), _LastMessage(), logging.getLogger("bhfsp.progress")

    def note(point: Progress) -> None:
        latest[:] = [(point, time.monotonic())]

    def draw() -> None:
        while not done.wait(0.1):
            for point, noted in latest[:]:
                seconds = point.seconds + time.monotonic() - noted
                gap = relative_gap(point.value, point.lower_bound)
                line = f"{seconds:.1f} s   best {point.value}   bound {point.lower_bound}"
                _rewrite(line if gap is None else f"{line}   gap {gap:.2%}   {proof.message}")

    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    log.addFilter(proof)
    log.setLevel(logging.INFO)
    try:
        yield note
    finally:
        log.setLevel(logging.NOTSET)
        log.removeFilter(proof)
        done.set()
        painter.join()
        _rewrite("")


class _LastMessage(logging.Filter):
    """Keeps a log's last message, and lets none through."""

    message = ""

    def filter(self, record: logging.LogRecord) -> bool:
        self.message = record.getMessage()
        return False


def _rewrite(line: str) -> None:
    width = shutil.get_terminal_size().columns - 2  # a line that wraps is not overwritten
    print(f"{line:<{width}.{width}}", end="\r", file=sys.stderr, flush=True)
