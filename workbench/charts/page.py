"""The chart as one page that works offline, drawn by Plotly."""

import json
from collections.abc import Sequence
from dataclasses import astuple
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from bhfsp.charts.layout import DOWN_COLOUR, LATE_COLOUR, RED, SETUP_COLOUR, Bar, Layout, Mark, Span
from bhfsp.files import Table


def format_page(layout: Layout) -> str:
    report = layout.report
    header: tuple[str, ...] = "Stage", "Name", "Working", "Blocked", "Idle", "In the buffer behind"
    header += ("Setup",) * bool(layout.instance.features.setups)
    figures = [astuple(stage)[: len(header)] for stage in report.stages]
    stages = Table("Machine time by stage", header, figures)
    faults = [[v.constraint, v.message] for v in report.violations if v.check == "rules"]
    jobs = range(1, layout.instance.num_jobs + 1)
    return Template((files("bhfsp.charts") / "page.html").read_text("utf-8")).substitute(
        title=escape(layout.title),
        options="".join(f'<option value="{j}">{escape(layout.label_of(j))}</option>' for j in jobs),
        table=(
            stages if report.feasible else Table("Violations", ("Constraint", "What"), faults)
        ).html(),
        plotly=chart_scripts(),
        figure=script_json(plotly_figure(layout)),
    )


def chart_scripts() -> str:
    """Plotly, and `drawGantt`, which takes what `plotly_figure` gives."""
    return get_plotlyjs() + "\n" + (files("bhfsp.charts") / "labels.js").read_text("utf-8")


def plotly_figure(layout: Layout) -> dict[str, Any]:
    return {"data": _traces(layout), "layout": _frame(layout)}


def script_json(value: Any) -> str:
    """JSON that no name can make end its script element."""
    return json.dumps(value).replace("<", "\\u003c")


def plotly_text(text: str) -> str:
    """Plotly reads some HTML tags in its labels."""
    return escape(text, quote=False)


def _traces(layout: Layout) -> list[dict[str, Any]]:
    def trace(name: str, bars: list[Bar], since: str, until: str, **marker: Any) -> dict[str, Any]:
        return _common(name, bars, _hovers(layout, bars)) | {
            "type": "bar",
            "orientation": "h",
            "y": [bar.middle for bar in bars],
            "base": [getattr(bar, since) for bar in bars],
            "x": [getattr(bar, until) - getattr(bar, since) for bar in bars],
            "width": [2 * bar.half for bar in bars],
            "marker": {"line": {"color": "#333", "width": 0.5}} | marker,
        }

    bars = layout.bars
    working = [bar for bar in bars if not bar.in_buffer]
    blocked = [bar for bar in working if bar.departure > bar.end]
    work = trace("Work", working, "start", "end", color=[layout.colour_of(b.job) for b in working])
    work["showlegend"] = False
    hatching = {"shape": "/", "size": 4, "fgcolor": "#555", "bgcolor": "white"}
    outline = {"color": RED, "width": 3}
    traces = (
        work,
        trace("Blocked", blocked, "end", "departure", color="white", pattern=hatching),
        trace(
            "In a buffer", [bar for bar in bars if bar.in_buffer], "end", "departure", color="#ddd"
        ),
        trace(
            "Violation",
            [b for b in bars if b.faults],
            "start",
            "departure",
            color="rgba(0,0,0,0)",
            line=outline,
        ),
        trace(
            "Late",
            layout.late,
            "start",
            "end",
            color="rgba(0,0,0,0)",
            line={"color": LATE_COLOUR, "width": 3},
        ),
    )
    down = _spans(layout, "Downtime", layout.downtime, DOWN_COLOUR, 1)
    setups = _spans(layout, "Setup", layout.setups, SETUP_COLOUR, 0.32)
    releases = _marks(layout, "Release", layout.releases, -0.42, "triangle-down", "black")
    dues = _marks(layout, "Due date", layout.dues, 0.42, "triangle-up", LATE_COLOUR)
    shown = [trace for trace in (down, *traces, setups, releases, dues) if trace["y"]]
    keys: list[tuple[str, dict[str, Any]]] = [
        (name, {"color": colour}) for name, colour in layout.legend.items()
    ]
    keys += [("Blocked", {"color": "white", "pattern": hatching})] * (not blocked)
    return [*shown, *(_legend_key(name, marker) for name, marker in keys)]


def _legend_key(name: str, marker: dict[str, Any]) -> dict[str, Any]:
    return _common(plotly_text(name), [], []) | {
        "type": "bar",
        "orientation": "h",
        "x": [None],
        "y": [None],
        "legendrank": 1,
        "marker": {"line": {"color": "#333", "width": 0.5}} | marker,
    }


def _spans(
    layout: Layout, name: str, spans: list[Span], colour: str, width: float
) -> dict[str, Any]:
    def hover(span: Span) -> str:
        owner = f" for {plotly_text(layout.label_of(span.job))}" * bool(span.job)
        return f"{name}{owner}<br>{span.start} to {span.end}"

    return _common(name, spans, list(map(hover, spans))) | {
        "type": "bar",
        "orientation": "h",
        "y": [span.row for span in spans],
        "base": [span.start for span in spans],
        "x": [span.end - span.start for span in spans],
        "width": width,
        "marker": {"color": colour},
    }


def _marks(
    layout: Layout, name: str, marks: list[Mark], rise: float, symbol: str, colour: str
) -> dict[str, Any]:
    hovers = [f"{plotly_text(layout.label_of(mark.job))}<br>{name} {mark.time}" for mark in marks]
    return _common(name, marks, hovers) | {
        "type": "scatter",
        "mode": "markers",
        "y": [mark.row + rise for mark in marks],
        "x": [mark.time for mark in marks],
        "marker": {"symbol": symbol, "color": colour, "size": 9},
    }


def _common(name: str, items: Sequence[Bar | Span | Mark], hovers: list[str]) -> dict[str, Any]:
    return {
        "name": name,
        "customdata": [item.job for item in items],
        "hovertext": hovers,
        "hoverinfo": "text",
        "unselected": {"marker": {"opacity": 0.12}},
    }


def _hovers(layout: Layout, bars: list[Bar]) -> list[str]:
    if not (calendar := layout.calendar):
        return [_hover(layout, bar) for bar in bars]
    starts = calendar.dates(np.array([bar.start for bar in bars]))
    leaves = np.maximum(starts, calendar.dates(np.array([bar.departure for bar in bars]), True))
    dates = zip(bars, calendar.texts(starts), calendar.texts(leaves), strict=True)
    return [
        f"{_hover(layout, bar)}<br>from {since}<br>until {until}" for bar, since, until in dates
    ]


def _hover(layout: Layout, bar: Bar) -> str:
    row, waits = layout.rows[bar.row], "waits" if bar.in_buffer else "blocked"
    lines = [
        layout.label_of(bar.job),
        f"{row.title}, {row.machine}",
        *[f"works {bar.start} to {bar.end}"] * (not bar.in_buffer),
        *[f"{waits} {bar.end} to {bar.departure}"] * (bar.departure > bar.end),
        *bar.faults,
    ]
    return "<br>".join(map(plotly_text, lines))


def _frame(layout: Layout) -> dict[str, Any]:
    rows = layout.rows
    firsts = [at for at, row in enumerate(rows) if not at or row.group != rows[at - 1].group]
    labels = [
        f"{plotly_text(row.title)}  {row.machine}" if at in firsts else row.machine
        for at, row in enumerate(rows)
    ]
    rule = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "line": {"color": "#ccc", "width": 1},
    }
    dashed = {"color": "#888", "width": 1, "dash": "dash"}
    pause = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": dashed}
    return {
        "barmode": "overlay",
        "hovermode": "closest",
        "showlegend": True,
        "height": 110 + len(rows) * (36 if len(rows) <= 16 else 20),
        "margin": {"t": 40, "r": 10, "b": 45},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "xaxis": {
            "title": {"text": layout.axis_title},
            "automargin": True,
            "range": [layout.earliest, 1.01 * layout.horizon],
        },
        "yaxis": {
            "tickvals": list(range(len(rows))),
            "ticktext": labels,
            "range": [len(rows) - 0.5, -0.5],
            "automargin": True,
            "showgrid": False,
            "zeroline": False,
        },
        "shapes": [rule | {"y0": at - 0.5, "y1": at - 0.5} for at in firsts[1:]]
        + [pause | {"x0": time, "x1": time} for time in layout.breaks[:300]],
        "meta": {  # for labels.js
            "names": layout.instance.job_names or [],
            "bars": [
                [b.job, b.start, b.departure if b.in_buffer else b.end, b.middle, b.half]
                for b in layout.bars
            ],
            "ticks": layout.ticks,
        },
    }
