"""The runs that make up Table 3."""

from dataclasses import dataclass
from typing import NamedTuple

from bhfsp.instances import MAX_MILP_ROWS, Instance, Problem, milp_rows
from bhfsp.solving import paper_seconds
from bhfsp.studies.runs import GIVEN_ORDER, Record, Run
from bhfsp.studies.store import Store

_MODELS = {"paper": "the paper's model", "tight": "our tight model, not the paper's"}
_STARTS = {
    "cold": "started cold",
    "given": "started from the jobs in their given order (decoded forward, without VIG)",
    "search": "started from a short search and our lower bound",
}


class Row(NamedTuple):
    """One instance's runs."""

    instance: Instance
    start: str  # of the MILP
    milp: Run | None  # None if the model is too large
    exact: Run
    vig: list[Run]

    @property
    def runs(self) -> list[Run]:
        return [*filter(None, [self.milp]), self.exact, *self.vig]

    def is_finished(self, records: dict[str, Record]) -> bool:
        return all(run.key in records for run in self.runs)


@dataclass(frozen=True)
class Table3:
    time_limit: float
    runs: int
    solver: str
    seed: int
    formulation: str
    start: str  # "cold" or "given" for the paper's formulation, and "search" for the tight one

    def __str__(self) -> str:
        return (
            f"MILP: {_MODELS[self.formulation]}, {_STARTS[self.start]}, on {self.solver}, "
            f"for up to {self.time_limit:g} s. "
            f"VIG: {self.runs} runs of J·S·10 ms, from seed {self.seed}. "
            f"Optimum: the method exact, for up to {self.time_limit:g} s. One thread a run."
        )

    def row(self, instance: Instance, store: Store) -> Row:
        fits = milp_rows(Problem.of(instance)) <= MAX_MILP_ROWS
        start = "cold" if self._cold_run_will_do(instance, store) else self.start
        seeds, limit = range(self.seed, self.seed + self.runs), paper_seconds(instance)
        return Row(
            instance,
            start,
            self._milp(instance, start) if fits else None,
            Run(instance, "exact", self.seed, self.time_limit),
            [Run(instance, "vig", seed, limit, check_milp=fits) for seed in seeds],
        )

    def _milp(self, instance: Instance, start: str) -> Run:
        options = {"solver": self.solver, "formulation": self.formulation}
        if start == "given":
            options["start"] = GIVEN_ORDER
        return Run(instance, "milp", self.seed, self.time_limit, options=options)

    def _cold_run_will_do(self, instance: Instance, store: Store) -> bool:
        """A stored proof is not made again, since no start could change its makespan or bound."""
        if self.start != "given" or store.records([self._milp(instance, "given")]):
            return False
        stored = store.records([self._milp(instance, "cold")])
        return any(record.status == "optimal" for record in stored.values())
