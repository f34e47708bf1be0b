"""Reading best.csv."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from bhfsp.instances import Instance, Number, builtin


class BestKnown(NamedTuple):
    makespan: int
    bound: int

    def distance(self, makespan: Number) -> float:
        """In per cent above it."""
        return 100 * (makespan / self.makespan - 1)


def best_known(instance: Instance, objective: str = "makespan") -> BestKnown | None:
    """Only for a built-in as it is: with other machines or buffers, it is another instance."""
    found = _table().get(instance.name) if objective == "makespan" else None
    return found if found and instance == builtin(instance.name) else None


@cache
def _table() -> dict[str, BestKnown]:
    rows = csv.DictReader((files("bhfsp.records") / "best.csv").read_text("utf-8").splitlines())
    return {row["instance"]: BestKnown(int(row["makespan"]), int(row["bound"])) for row in rows}
