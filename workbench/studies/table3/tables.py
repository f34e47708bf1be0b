"""The document as tables for people."""

from collections.abc import Iterator
from typing import Any

from bhfsp.files import Table
from bhfsp.studies.table3.document import Document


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
        "MILP start": lambda row: _start(row["milp"]),
    }
    rows = document["rows"]
    notes = [
        document["protocol"]["description"],
        "Gap: VIG's mean above the MILP's makespan. "
        "MILP-feasible: how many of VIG's schedules meet every row of the model.",
        "Optimum: proven, or else the range from the bound to the best makespan. "
        "VIG above: VIG's mean above that makespan.",
        *_start_notes(document),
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
            f"Table 3, as printed in {document['printed']['source']}",
            ["Size", "MILP", "MILP s", "VIG", "VIG s"],
            [list(row.values()) for row in document["printed"]["rows"]],
            document["printed"]["note"],
        ),
    ]


def _start(milp: Document) -> Any:
    if milp["makespan"] is None and milp["lower_bound"] is None:  # it did not run
        return None
    return milp["start_makespan"] if milp["start"] == "given" else milp["start"]


def _start_notes(document: Document) -> Iterator[str]:
    if document["protocol"]["start"] == "given":
        yield "MILP start: the makespan of the schedule that the solver was given."
        if any(row["milp"]["start"] == "cold" for row in document["rows"]):
            yield "Where it says cold, a stored run had proved the optimum with no start."


def _optimum(exact: Document) -> Any:
    is_open = exact["status"] == "feasible"
    return f"{exact['lower_bound']} to {exact['makespan']}" if is_open else exact["makespan"]


def _hundredths(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
