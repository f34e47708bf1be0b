"""A study's report: CSV, LaTeX, figures, JSON, and one HTML page with all of it."""

import json
from collections import Counter
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from bhfsp.charts import text_style
from bhfsp.files import Table, replacing, write_csv, write_text
from bhfsp.studies.pages import STYLE, embedded_png
from bhfsp.studies.protocol import Protocol
from bhfsp.studies.reports.scores import Scores
from bhfsp.studies.reports.sections import Plot, sections_of
from bhfsp.studies.runs import Record

_OUTCOME = "status", "makespan", "lower_bound", "seconds", "iterations", "note", "value"


def write_report(protocol: Protocol, records: dict[str, Record], folder: Path) -> dict[str, Any]:
    """Returns the study's document, which is also written as study.json."""
    rows = _run_rows(protocol, records)
    notes, tables, sections = _notes(protocol, records, rows), {"methods": _methods(rows)}, []
    texts = [*(i.name for i in protocol.instances), *(c.label for c in protocol.methods)]
    for allowance in protocol.allowances:
        scores = Scores(protocol, allowance, records)
        if left_out := len(protocol.instances) - len(scores.instances):
            notes.append(f"At {allowance}, {left_out} instance(s) are left out for lack of runs.")
        for stem, section in sections_of(protocol.name, scores):
            stem += f"-cpu{allowance.amount:g}" * (len(protocol.allowances) > 1)
            if isinstance(section, Table):
                tables[stem] = section
                sections.append(section.html())
            else:
                sections.append(_write_plot(section, folder, stem, texts))
    for stem, table in tables.items():
        write_csv(folder / f"{stem}.csv", [table.header, *table.rows])
        write_text(folder / f"{stem}.tex", table.latex())
    write_csv(folder / "runs.csv", [list(rows[0]), *(row.values() for row in rows)])

    head = f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{protocol.name}</title>'
    body = [f"<p>{escape(note)}</p>" for note in (str(protocol), *notes)]
    page = [head, f"<style>{STYLE}</style><h1>Study: {protocol.name}</h1>", *body, *sections]
    write_text(folder / "report.html", "\n".join([*page, tables["methods"].html(), "</html>\n"]))
    document = {
        "format": 1,
        "study": protocol.name,
        "objective": protocol.objective,
        "protocol": str(protocol),
        "complete": all(row["status"] not in ("pending", "unavailable") for row in rows),
        "notes": notes,
        "tables": {stem: table._asdict() for stem, table in tables.items()},
        "runs": rows,
    }
    text = json.dumps(document, ensure_ascii=False)
    write_text(folder / "study.json", text + "\n")
    return json.loads(text)


def _run_rows(protocol: Protocol, records: dict[str, Record]) -> list[dict[str, Any]]:
    pending = Record("pending")
    return [
        {"instance": instance.name, "method": compared.label, "seed": run.seed}
        | {"time_limit": run.time_limit, "iteration_limit": run.iterations}
        | {field: getattr(records.get(run.key, pending), field) for field in _OUTCOME}
        for allowance, instance, compared in product(
            protocol.allowances, protocol.instances, protocol.methods
        )
        for run in protocol.runs(allowance, instance, compared)
    ]


def _methods(rows: list[dict[str, Any]]) -> Table:
    statuses = "optimal", "feasible", "infeasible", "crashed", "unknown", "unavailable", "pending"
    counts = Counter((row["method"], row["status"]) for row in rows)
    for row in rows:
        if row["time_limit"] and (row["seconds"] or 0) > max(
            1.1 * row["time_limit"], row["time_limit"] + 0.5
        ):
            counts[row["method"], "over time"] += 1
    columns = [name for name in (*statuses, "over time") if any(key[1] == name for key in counts)]
    methods = dict.fromkeys(row["method"] for row in rows)
    body = [[method, *(counts[method, column] for column in columns)] for method in methods]
    return Table(
        "Runs by outcome", ["Method", *columns], body, "Only optimal and feasible runs count."
    )


def _notes(protocol: Protocol, records: dict[str, Record], rows: list[dict[str, Any]]) -> list[str]:
    origins = sorted({f"bhfsp {record.version} on {record.machine}" for record in records.values()})
    notes = [f"Run with {'; '.join(origins)}."] * bool(origins)
    if len(origins) > 1:
        notes.append(
            "The runs come from different versions or machines, which may differ in speed."
        )
    failures = {(row["method"], row["status"]): row for row in reversed(rows) if row["note"]}
    return notes + [
        f"{method} was {status}, first on {row['instance']}: {row['note']}"
        for (method, status), row in failures.items()
    ]


def _write_plot(plot: Plot, folder: Path, stem: str, texts: list[str]) -> str:
    with text_style(texts):
        figure = Figure((6.5, 3.6), dpi=130, layout="constrained")
        plot.draw(figure)
        for suffix in "png", "pdf":
            with replacing(folder / f"{stem}.{suffix}") as scratch:
                figure.savefig(scratch)
    picture = embedded_png(folder / f"{stem}.png", plot.title)
    return f"<h2>{escape(plot.title)}</h2>\n{picture}"
