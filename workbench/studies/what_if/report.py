"""The gains as a table, a chart and a page."""

import json
from html import escape
from pathlib import Path
from typing import Any

from bhfsp.files import Table, replacing, write_csv, write_text
from bhfsp.studies.pages import STYLE, embedded_png

_NOTE = (
    "Gain is the difference of the best schedules found. Where both are optimal, it is proven. "
    "Otherwise the bounds give the range in which the true gain lies."
)
_MOST_BARS = 40


def whatif_table(document: dict[str, Any]) -> Table:
    value, objective = document["value"], document["objective"].replace("_", " ")
    state = "optimal" if value == document["lower_bound"] else f"bound {document['lower_bound']}"

    def cells(row: dict[str, Any]) -> list[Any]:
        if row["gain"] is None:
            return [row["change"], None, None, None, row["note"] or "pending"]
        certainty = "proven" if row["proven"] else f"{row['at_least']} to {row['at_most']}"
        share = round(100 * row["gain"] / value, 1) if value else 0.0
        return [row["change"], row["value"], row["gain"], share, certainty]

    header = ["One more", objective.capitalize(), "Gain", "%", "True gain"]
    name = f"{document['instance']}: " if document["instance"] else ""
    title = f"{name}{objective} {value} ({state})" if value is not None else f"{name}not solved yet"
    return Table(title, header, list(map(cells, document["changes"])), _NOTE)


def write_whatif(document: dict[str, Any], folder: Path) -> None:
    table, rows = whatif_table(document), document["changes"]
    write_text(folder / "whatif.json", json.dumps(document, ensure_ascii=False, indent=1) + "\n")
    write_csv(
        folder / "whatif.csv", [*(row.keys() for row in rows[:1]), *(row.values() for row in rows)]
    )
    _draw(
        [row for row in rows if row["gain"] is not None][:_MOST_BARS], table, folder / "whatif.png"
    )
    picture = embedded_png(folder / "whatif.png", "The gains")
    title = escape(table.title)
    write_text(
        folder / "whatif.html",
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{STYLE}</style><h1>What if</h1>\n{table.html()}\n"
        f"{picture}</html>\n",
    )


def _draw(rows: list[dict[str, Any]], table: Table, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    from bhfsp.charts import text_style

    styles: dict[str, dict[str, Any]] = {
        "proven": {"facecolor": "#33689c"},
        "found, not proven": {"facecolor": "#c5dbef", "edgecolor": "#33689c"},
    }
    with text_style([table.title, *(row["change"] for row in rows)]):
        figure = Figure((8, 1.5 + 0.3 * len(rows)), dpi=130, layout="constrained")
        ax = figure.subplots()
        for at, row in enumerate(rows):
            ax.barh(at, row["gain"], **styles["found, not proven"])
            ax.barh(at, row["at_least"], **styles["proven"])
            text = f" {row['gain']}" + (
                ", proven" if row["proven"] else f" (at most {row['at_most']})"
            )
            ax.text(row["gain"], at, text, va="center", fontsize=8)
        ax.set_yticks(range(len(rows)), [row["change"] for row in rows], fontsize=9)
        longest = max((row["gain"] for row in rows), default=0) or 1
        ax.set(xlim=(0, 1.35 * longest), ylim=(max(len(rows), 1) - 0.5, -0.5), xlabel="Gain")
        ax.spines[["top", "right"]].set_visible(False)
        figure.suptitle(table.title, fontsize=10)
        handles = [Patch(label=label, **style) for label, style in styles.items()]
        figure.legend(
            handles=handles, loc="outside lower right", ncols=2, frameon=False, fontsize=8
        )
        with replacing(path) as scratch:
            figure.savefig(scratch)
