"""The table's makespans and times as figures for Plotly."""

from typing import Any

from bhfsp.charts import plotly_text
from bhfsp.studies.table3.document import Document

Figure = dict[str, Any]

_MILP, _VIG, _EXACT = "#ee9966", "#77aadd", "#44bb99"
_SHORTEST_SECONDS = 0.001  # a logarithmic axis has no zero


def makespans_figure(document: Document) -> Figure:
    """The MILP's bar is darker up to its bound, so its light part is what it left open."""
    rows = document["rows"]

    def bars(name: str, method: str, field: str, colour: str, **more: Any) -> Figure:
        values = [row[method][field] for row in rows]
        style = {"type": "bar", "offsetgroup": method, "marker": {"color": colour}}
        return {"name": name, "y": values} | style | more

    labelled = {"texttemplate": "%{y:.6~g}", "textposition": "outside", "cliponaxis": False}
    traces = [
        bars("MILP", "milp", "makespan", _MILP, **labelled),
        bars("MILP's bound", "milp", "lower_bound", "#b85c28"),
        bars("VIG, mean", "vig", "mean", _VIG, **labelled),
        bars("exact", "exact", "makespan", _EXACT, **labelled),
    ]
    return _figure(document, traces, {"title": {"text": "Makespan"}})


def seconds_figure(document: Document) -> Figure:
    """A hollow mark is a run that ended without a proof."""
    limit = document["protocol"]["time_limit"]

    def marks(name: str, method: str, colour: str, shape: str) -> Figure:
        runs = [row[method] for row in document["rows"]]
        is_open = [run.get("status", "optimal") != "optimal" for run in runs]
        return {
            "name": name,
            "y": [_seconds(run) for run in runs],
            "mode": "markers",
            "marker": {"size": 11, "color": colour, "line": {"color": colour, "width": 2}}
            | {"symbol": [shape + "-open" * hollow for hollow in is_open]},
        }

    traces = [
        marks("MILP", "milp", _MILP, "square"),
        marks("VIG, a run", "vig", _VIG, "circle"),
        marks("exact", "exact", _EXACT, "diamond"),
    ]
    figure = _figure(document, traces, {"title": {"text": "Seconds"}, "type": "log", "dtick": 1})
    line = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": limit, "y1": limit}
    line |= {"line": {"color": "#888", "width": 1, "dash": "dot"}, "layer": "below"}
    figure["layout"]["shapes"] = [line | {"name": "time limit", "showlegend": True}]
    return figure


def _seconds(run: Document) -> float | None:
    return None if run["seconds"] is None else max(run["seconds"], _SHORTEST_SECONDS)


def _figure(document: Document, traces: list[Figure], yaxis: Figure) -> Figure:
    """Instances go by their places, since two may have one name."""
    names = [plotly_text(str(row["instance"])) for row in document["rows"]]
    places = list(range(len(names)))
    xaxis = {"tickvals": places, "ticktext": names, "range": [-0.5, len(names) - 0.5]}
    return {
        "data": [trace | {"x": places} for trace in traces],
        "layout": {
            "height": 330,
            "margin": {"t": 40, "r": 10, "b": 35, "l": 60},
            "hovermode": "x unified",
            "scattermode": "group",
            "scattergap": 0.6,
            "legend": {"orientation": "h", "x": 0, "y": 1.03, "yanchor": "bottom"},
            "xaxis": xaxis | {"automargin": True, "showgrid": False, "zeroline": False},
            "yaxis": yaxis,
        },
    }
