"""A beam that takes a given effort, on several threads: its width is chosen level by level."""

import ctypes
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from bhfsp.heuristics.decoders import MAX_LANES, Pricer
from bhfsp.heuristics.search.beam import Beam, widest
from bhfsp.jit import Call

_MEMORY = 0.8  # the weight of the earlier levels in the measured speed


class Pace:
    """The width at which the remaining levels would take the remaining effort."""

    def __init__(
        self, beam: Beam, pricer: Pricer, end: int, effort: Callable[[], float], allowance: float
    ) -> None:
        self.beam, self.end, self.effort, self.stop = beam, end, effort, pricer.stop
        candidates = np.minimum(np.arange(end, 0, -1), beam.waiting.shape[2] - MAX_LANES)
        # A node's work in batches: to expand it, to make it, and at last to finish it.
        self.work = np.append(-(-candidates // pricer.lanes) + 0.5, 3).tolist()
        self.ahead = np.cumsum(self.work[::-1])[::-1].tolist()
        self.last = effort()
        self.until, self.spent, self.done, self.width = self.last + allowance, 0.0, 0.0, MAX_LANES

    def measure(self, level: int, nodes: int) -> None:
        now = self.effort()
        if level:
            self.spent = _MEMORY * self.spent + now - self.last
            affordable = (self.until - now) * self.done / max(self.spent, 1e-9) / self.ahead[level]
            self.width = int(min(max(affordable, 1), widest(len(self.beam.codes))))
        self.last, self.done = now, _MEMORY * self.done + nodes * self.work[level]
        self.width *= not self.stop[0]

    def search(self, parts: Sequence[Call]) -> None:
        """Makes each call of `beam_search` on its own thread."""
        levels = [0]

        def begin_level() -> None:
            if (level := levels[0]) >= 0:
                self.measure(level, int(self.beam.counts[level % 2, : len(parts)].sum()))

        barrier = threading.Barrier(len(parts), begin_level)

        @ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
        def meet(level: int) -> int:
            levels[0] = level
            try:
                barrier.wait()
            except threading.BrokenBarrierError:
                return 0
            return self.width

        def search_part(number: int) -> None:
            address, room = ctypes.cast(meet, ctypes.c_void_p).value or 0, len(self.beam.children)
            try:
                parts[number](self.end, room, number, len(parts), address)
            except BaseException:
                barrier.abort()
                raise

        with ThreadPoolExecutor(len(parts)) as pool:
            list(pool.map(search_part, range(len(parts))))
