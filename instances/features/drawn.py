"""Random features for a random line. docs/plants.md says how each is drawn."""

from collections.abc import Collection
from typing import Any

import numpy as np

from bhfsp.instances.errors import InputError, one_of, whole_number
from bhfsp.instances.limits import MAX_MACHINE_TIMES, MAX_SETUP_TIMES
from bhfsp.instances.ticks import Array

DRAWN_FEATURES = "skips", "unequal", "setups", "release", "due", "weights", "downtime"


def drawn_keywords(
    times: Array, machines: list[int], features: Collection[str], families: int | None, seed: int
) -> dict[str, Any]:
    """Each feature has its own random stream, so that it is the same whatever else there is."""
    features = [features] if isinstance(features, str) else features
    chosen = {one_of(name, "a feature", (*DRAWN_FEATURES, "all")) for name in features}
    chosen = set(DRAWN_FEATURES) if "all" in chosen else chosen
    if families is not None and "setups" not in chosen:
        raise InputError("families are drawn only with the feature setups; add that")
    draw = _Drawing(times, machines, seed)
    keywords: dict[str, Any] = {"times": times.tolist()}
    if "unequal" in chosen:
        keywords["times"] = draw.unequal()
    for job, stage in draw.skips() if "skips" in chosen else ():
        keywords["times"][job][stage] = None
    if "setups" in chosen:
        keywords |= draw.setups(families)
    others = {"release", "due", "weights", "downtime"} & chosen
    return keywords | {name: getattr(draw, name)() for name in others}


class _Drawing:
    def __init__(self, times: Array, machines: list[int], seed: int) -> None:
        self.times, self.machines, self.seed = times, machines, seed
        self.jobs, self.stages = times.shape
        self.typical = max(int(times.mean()), 1)
        self.load = max(int((times.sum(axis=0) // machines).max()), 1)

    def _below(self, count: int, stream: int, *shape: int) -> Array:
        return (np.random.PCG64([self.seed, stream]).random_raw(shape) % count).astype(np.int64)

    def skips(self) -> Array:
        skips = self._below(5, 1, self.jobs, self.stages) == 0
        skips[skips.all(axis=1), 0] = False
        return np.argwhere(skips)

    def unequal(self) -> list[list[Any]]:
        size = self.jobs * sum(self.machines)
        whole_number(size, "the number of times on unequal machines", 0, MAX_MACHINE_TIMES)
        columns = []
        for stage, count in enumerate(self.machines):
            percent = 70 + self._below(61, 100 + stage, self.jobs, count)
            forbidden = self._below(5, 400 + stage, self.jobs, count) == 0
            forbidden[forbidden.all(axis=1), 0] = False
            own = ((self.times[:, stage, None] * percent + 50) // 100).astype(object)
            own[forbidden] = None
            columns.append(own.tolist())
        return [list(row) for row in zip(*columns, strict=True)]

    def setups(self, families: int | None) -> dict[str, Any]:
        count = self.jobs if families is None else whole_number(families, "families", 1, self.jobs)
        whole_number(self.stages * count**2, "the number of setup times", 0, MAX_SETUP_TIMES)
        matrices = 1 + self._below(self.typical, 2, self.stages, count, count)
        matrices[:, range(count), range(count)] = 0
        family = np.append(np.arange(count), self._below(count, 3, self.jobs - count))
        names = None if families is None else [f"F{number + 1}" for number in family]
        return {"families": names, "setups": matrices.tolist()}

    def release(self) -> list[int]:
        dates = self._below(self.load // 2 + 1, 4, self.jobs)
        return (dates * self._below(2, 5, self.jobs)).tolist()

    def due(self) -> list[int]:
        return (self.times.sum(axis=1) + self._below(self.load * 3 // 2, 6, self.jobs)).tolist()

    def weights(self) -> list[int]:
        return (1 + self._below(4, 7, self.jobs)).tolist()

    def downtime(self) -> list[list[int]]:
        machine, since = self._below(2**31, 8, self.stages), self._below(self.load, 9, self.stages)
        until = since + self.typical + self._below(2 * self.typical, 10, self.stages)
        rows = range(1, self.stages + 1), 1 + machine % self.machines, since, until
        return np.column_stack(rows).tolist()
