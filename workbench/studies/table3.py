"""Table 3: the paper's MILP against VIG, with every VIG schedule checked against the model."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from bhfsp.files import Table, write_csv, write_text
from bhfsp.instances import MAX_MILP_ROWS, Instance, Problem, milp_rows
from bhfsp.solving import paper_seconds
from bhfsp.studies.printed_tables import SOURCE, printed
from bhfsp.studies.runs import Record, Run

Document = dict[str, Any]

_NOT_COMPARABLE = (
    "These were measured on other instances, which the authors did not publish. "
    "The makespans are not comparable with ours; the protocol and the pattern are."
)


@dataclass(frozen=True)
class Table3:
    time_limit: float
    runs: int
    solver: str
    seed: int

    def __str__(self) -> str:
        return (
            f"MILP: the paper's model, started cold, on {self.solver}, for up to "
            f"{self.time_limit:g} s. VIG: {self.runs} runs of J·S·10 ms, from seed {self.seed}. "
            f"Optimum: the method exact, for up to {self.time_limit:g} s. One thread a run."
        )

    def milp(self, instance: Instance) -> Run:
        options = {"solver": self.solver, "formulation": "paper"}
        return Run(instance, "milp", self.seed, self.time_limit, options=options)

    def exact(self, instance: Instance) -> Run:
        return Run(instance, "exact", self.seed, self.time_limit)

    def vig(self, instance: Instance) -> list[Run]:
        seeds, limit = range(self.seed, self.seed + self.runs), paper_seconds(instance)
        return [Run(instance, "vig", seed, limit, check_milp=_fits(instance)) for seed in seeds]

    def plan(self, instances: Sequence[Instance]) -> list[Run]:
        """Row by row, so that an interruption leaves whole rows."""
        return [
            run
            for instance in instances
            for run in [self.milp(instance)] * _fits(instance)
            + [self.exact(instance), *self.vig(instance)]
        ]


def _fits(instance: Instance) -> bool:
    return milp_rows(Problem.of(instance)) <= MAX_MILP_ROWS


def table3_document(
    protocol: Table3, instances: Sequence[Instance], records: dict[str, Record]
) -> Document:
    finished = [i for i in instances if all(run.key in records for run in protocol.plan([i]))]
    return {
        "format": 1,
        "protocol": asdict(protocol) | {"description": str(protocol)},
        "complete": len(finished) == len(instances),
        "machines": sorted({record.machine for record in records.values()}),
        "rows": [_row(protocol, instance, records) for instance in finished],
        "printed": {"source": SOURCE, "note": _NOT_COMPARABLE, "rows": printed("table3")},
    }


def _row(protocol: Table3, instance: Instance, records: dict[str, Record]) -> Document:
    too_large = Record("unavailable", note=f"the model is past the limit of {MAX_MILP_ROWS:,} rows")
    milp = records[protocol.milp(instance).key] if _fits(instance) else too_large
    vig = [records[run.key] for run in protocol.vig(instance)]
    exact = records[protocol.exact(instance).key]
    makespans = [record.makespan or 0 for record in vig if record.counts]
    mean = round(fmean(makespans), 6) if makespans else None
    return {
        "instance": instance.name,
        "jobs": instance.num_jobs,
        "stages": instance.num_stages,
        "milp": _outcome(milp) | {"solver": protocol.solver},
        "vig": {
            "mean": mean,
            "best": min(makespans, default=None),
            "seconds": round(fmean(record.seconds or 0 for record in vig), 4),
            "runs": len(vig),
            "milp_feasible_runs": len(makespans) if _fits(instance) else None,
        },
        "gap_percent": _percent_above(mean, milp.makespan),
        "exact": _outcome(exact),
        "vig_above_exact_percent": _percent_above(mean, exact.makespan),
    }


def _outcome(record: Record) -> Document:
    fields = "makespan", "lower_bound", "status", "seconds", "note"
    return {field: getattr(record, field) for field in fields}


def _percent_above(value: float | None, base: float | None) -> float | None:
    if value is None or base is None:
        return None
    return round(100 * (value - base) / base, 2) if base else 0.0


def table3_tables(document: Document) -> list[Table]:
    """Our table, and the printed one."""
    columns = {
        "Instance": lambda row: row["instance"],
        "MILP": lambda row: row["milp"]["makespan"],
        "Bound": lambda row: row["milp"]["lower_bound"],
        "Status": lambda row: row["milp"]["status"],
        "MILP s": lambda row: _hundredths(row["milp"]["seconds"]),
        "VIG mean": lambda row: _hundredths(row["vig"]["mean"]),
        "VIG best": lambda row: row["vig"]["best"],
        "VIG s": lambda row: _hundredths(row["vig"]["seconds"]),
        "Gap %": lambda row: row["gap_percent"],
        "MILP-feasible": lambda row: row["vig"]["milp_feasible_runs"],
        "Optimum": lambda row: _optimum(row["exact"]),
        "Proof s": lambda row: (
            _hundredths(row["exact"]["seconds"]) if row["exact"]["status"] == "optimal" else None
        ),
        "VIG above %": lambda row: row["vig_above_exact_percent"],
    }
    rows = document["rows"]
    notes = [
        document["protocol"]["description"],
        "Gap: VIG's mean above the MILP's makespan. "
        "MILP-feasible: how many of VIG's schedules meet every row of the model.",
        "Optimum: proven, or else the range from the bound to the best makespan. "
        "VIG above: VIG's mean above that makespan.",
        *(f"{row['instance']}: {row['milp']['note']}." for row in rows if row["milp"]["note"]),
        "" if document["complete"] else "Unfinished rows are left out.",
    ]
    return [
        Table(
            "Table 3, as measured here",
            list(columns),
            [[cell(row) for cell in columns.values()] for row in rows],
            "\n".join(filter(None, notes)),
        ),
        Table(
            f"Table 3, as printed in {SOURCE}",
            ["Size", "MILP", "MILP s", "VIG", "VIG s"],
            [list(row.values()) for row in document["printed"]["rows"]],
            _NOT_COMPARABLE,
        ),
    ]


def _optimum(exact: Document) -> Any:
    is_open = exact["status"] == "feasible"
    return f"{exact['lower_bound']} to {exact['makespan']}" if is_open else exact["makespan"]


def _hundredths(value: float | None) -> float | None:
    return None if value is None else round(value, 2)


def write_table3(document: Document, folder: Path) -> None:
    ours, theirs = table3_tables(document)
    write_text(folder / "table3.json", json.dumps(document, indent=1, ensure_ascii=False) + "\n")
    write_text(folder / "table3.md", ours.markdown() + "\n" + theirs.markdown())
    write_text(folder / "table3.tex", ours.latex() + "\n" + theirs.latex())
    write_csv(folder / "table3.csv", [ours.header, *ours.rows])
