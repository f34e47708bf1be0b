"""Table 3 as plain values: the document that table3.json holds."""

from collections.abc import Sequence
from dataclasses import asdict
from statistics import fmean
from typing import Any

from bhfsp.instances import MAX_MILP_ROWS
from bhfsp.studies.printed_tables import SOURCE, printed
from bhfsp.studies.runs import Record
from bhfsp.studies.table3.protocol import Row, Table3

Document = dict[str, Any]

_NOT_COMPARABLE = (
    "These were measured on other instances, which the authors did not publish. "
    "The makespans are not comparable with ours; the protocol and the pattern are."
)


def table3_document(protocol: Table3, rows: Sequence[Row], records: dict[str, Record]) -> Document:
    finished = [row for row in rows if row.is_finished(records)]
    return {
        "format": 1,
        "protocol": asdict(protocol) | {"description": str(protocol)},
        "complete": len(finished) == len(rows),
        "machines": sorted({record.machine for record in records.values()}),
        "rows": [_row(protocol, row, records) for row in finished],
        "printed": {"source": SOURCE, "note": _NOT_COMPARABLE, "rows": printed("table3")},
    }


def _row(protocol: Table3, row: Row, records: dict[str, Record]) -> Document:
    too_large = Record("unavailable", note=f"the model is past the limit of {MAX_MILP_ROWS:,} rows")
    milp = records[row.milp.key] if row.milp else too_large
    vig = [records[run.key] for run in row.vig]
    exact = records[row.exact.key]
    makespans = [record.makespan or 0 for record in vig if record.counts]
    mean = round(fmean(makespans), 6) if makespans else None
    return {
        "instance": row.instance.name,
        "jobs": row.instance.num_jobs,
        "stages": row.instance.num_stages,
        "milp": _outcome(milp) | {"solver": protocol.solver} | _start(row, milp),
        "vig": {
            "mean": mean,
            "best": min(makespans, default=None),
            "seconds": round(fmean(record.seconds or 0 for record in vig), 4),
            "runs": len(vig),
            "milp_feasible_runs": len(makespans) if row.milp else None,
        },
        "gap_percent": _percent_above(mean, milp.makespan),
        "exact": _outcome(exact),
        "vig_above_exact_percent": _percent_above(mean, exact.makespan),
    }


def _start(row: Row, milp: Record) -> Document:
    """A started run reports its start as its first makespan."""
    is_known = row.start == "given" and milp.history
    return {"start": row.start, "start_makespan": milp.history[0][1] if is_known else None}


def _outcome(record: Record) -> Document:
    fields = "makespan", "lower_bound", "status", "seconds", "note"
    return {field: getattr(record, field) for field in fields}


def _percent_above(value: float | None, base: float | None) -> float | None:
    if value is None or base is None:
        return None
    return round(100 * (value - base) / base, 2) if base else 0.0
