"""The chart in matplotlib."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bhfsp.charts.dates import spaced
from bhfsp.charts.layout import (
    DOWN_COLOUR,
    LATE_COLOUR,
    RED,
    SETUP_COLOUR,
    Bar,
    Layout,
    Span,
)

_BLOCKED: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "#555555",
    "hatch": "//////",
    "linewidth": 0.3,
}
_BUFFERED: dict[str, Any] = {"facecolor": "#dddddd", "edgecolor": "#555555", "linewidth": 0.3}
_FAULTY: dict[str, Any] = {"facecolor": "none", "edgecolor": RED, "linewidth": 1.8}
_SETUP: dict[str, Any] = {"facecolor": SETUP_COLOUR, "linewidth": 0, "zorder": 1.5}
_DOWN: dict[str, Any] = {
    "facecolor": DOWN_COLOUR,
    "edgecolor": "white",
    "hatch": "xxxx",
    "linewidth": 0,
    "zorder": 0.5,
}
_LATE: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": LATE_COLOUR,
    "linewidth": 1.5,
    "zorder": 1.6,
}
_MOST_VECTOR_BARS = 20_000


def new_axes(layout: Layout) -> Axes:
    rows = len(layout.rows)
    names = min(max(_columns(row.title) for row in layout.rows), 44) * 0.06
    width = min(max(6.5, 0.33 * len(layout.bars) / rows + 2), 14) + names
    height = min(1.3 + rows * (0.34 if rows <= 16 else 0.23), 60)
    return Figure((width, height), dpi=200 if height < 20 else 100, layout="constrained").subplots()


def draw(layout: Layout, ax: Axes) -> None:
    bars, rows = layout.bars, len(layout.rows)
    margin = 0.01 * (layout.horizon - layout.earliest)
    ax.set(xlim=(layout.earliest, layout.horizon + margin), ylim=(rows - 0.5, -0.5))
    _label_time(layout, ax)
    ax.set_title(layout.title, loc="left", fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    ax.axvline(layout.report.makespan, color="black", linestyle=":", linewidth=0.8)

    working = [bar for bar in bars if bar.end > bar.start]
    colours = [layout.colour_of(bar.job) for bar in working]
    edge = 0.3 if len(bars) < 300 * rows else 0
    _boxes(ax, working, "start", "end", facecolor=colours, edgecolor="#222222", linewidth=edge)
    instants = [bar for bar in bars if bar.departure == bar.start]
    _boxes(ax, instants, "start", "end", edgecolor="#222222", linewidth=0.4)
    legend: dict[str, Artist] = {
        f"{name} ": Patch(color=own) for name, own in layout.legend.items()
    }
    for label, style, since, chosen in (
        ("Blocked", _BLOCKED, "end", [b for b in bars if b.departure > b.end and not b.in_buffer]),
        ("In a buffer", _BUFFERED, "end", [bar for bar in bars if bar.in_buffer]),
        ("Violation", _FAULTY, "start", [bar for bar in bars if bar.faults]),
    ):
        _boxes(ax, chosen, since, "departure", **style)
        if chosen or label == "Blocked":
            legend[label] = Patch(**style)

    legend |= _draw_features(layout, ax)
    _label_rows(layout, ax)
    _add_legend(ax, legend, bool(layout.ticks))
    if len(bars) <= _MOST_VECTOR_BARS:
        _label_bars(layout, ax)


def _draw_features(layout: Layout, ax: Axes) -> dict[str, Artist]:
    """Gives their entries in the legend."""
    legend: dict[str, Artist] = {}
    for label, boxes, half, style in (
        ("Setup", layout.setups, 0.16, _SETUP),
        ("Downtime", layout.downtime, 0.5, _DOWN),
        ("Late", layout.late, 0, _LATE),
    ):
        _boxes(ax, boxes, "start", "end", half, **style)
        legend |= {label: Patch(**style)} if boxes else {}
    for label, marks, rise, marker, colour in (
        ("Release", layout.releases, -0.42, "v", "black"),
        ("Due date", layout.dues, 0.42, "^", LATE_COLOUR),
    ):
        if marks:
            style = {"marker": marker, "color": colour, "linestyle": "", "markersize": 4}
            times, rows = [mark.time for mark in marks], [mark.row + rise for mark in marks]
            ax.add_line(Line2D(times, rows, **style))
            legend[label] = Line2D([], [], **style)
    if len(layout.dues) <= 6 * len({mark.row for mark in layout.dues}):
        for row, job, time in layout.dues:
            at = {"xy": (time, row + 0.42), "xytext": (3, -1), "textcoords": "offset points"}
            name = layout.name_of(job) or str(job)
            ax.annotate(name, **at, color=LATE_COLOUR, fontsize=5, va="center", in_layout=False)  # type: ignore[arg-type]
    return legend


def _boxes(
    ax: Axes, bars: Sequence[Bar | Span], since: str, until: str, half: float = 0, **style: Any
) -> None:
    """A span has the given `half` of a height, and a bar its own."""
    corners, boxes = ((since, -1), (until, -1), (until, 1), (since, 1)), []
    for bar in bars:
        middle, own = (bar.middle, bar.half) if isinstance(bar, Bar) else (bar.row, half)
        boxes.append([(getattr(bar, side), middle + sign * own) for side, sign in corners])
    if boxes:
        ax.add_collection(
            PolyCollection(boxes, rasterized=len(boxes) > _MOST_VECTOR_BARS, **style), autolim=False
        )


def _label_time(layout: Layout, ax: Axes) -> None:
    ax.set_xlabel(layout.axis_title)
    if layout.ticks:
        room = (layout.horizon - layout.earliest) * 0.9 * ax.figure.dpi / ax.bbox.width
        ax.set_xticks(*zip(*spaced(layout.ticks, room), strict=True), fontsize=7)
    ax.vlines(layout.breaks, -0.5, len(layout.rows) - 0.5, "#888888", "dashed", linewidth=0.6)


def _label_rows(layout: Layout, ax: Axes) -> None:
    """Each stage's title stands once, beside the middle of its machines."""
    rows = layout.rows
    size = min(8, 0.85 * 72 * ax.bbox.height / ax.figure.dpi / len(rows))
    ax.set_yticks(range(len(rows)), [row.machine for row in rows], fontsize=size - 1)
    ax.tick_params(axis="y", length=0)
    for index, (_, group) in enumerate(groupby(enumerate(rows), key=lambda pair: pair[1].group)):
        own = [at for at, _ in group]
        title = rows[own[0]].title
        width = 44 * len(title) // max(_columns(title), 1) or 1
        lines = textwrap.wrap(title, width, max_lines=max(2, len(own)), placeholder="…")
        ax.annotate(
            "\n".join(lines),
            (0, (own[0] + own[-1]) / 2),
            (-3.2 * size, 0),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            fontsize=size * (0.85 if len(lines) > len(own) else 1),
            linespacing=0.95,
            ha="right",
            va="center",
        )
        if index % 2:
            ax.axhspan(own[0] - 0.5, own[-1] + 0.5, color="#f2f2f2", linewidth=0, zorder=0)


def _add_legend(ax: Axes, entries: dict[str, Artist], has_dates: bool) -> None:
    widest = max(map(_columns, entries)) * 0.065 + 0.6
    columns = max(1, min(len(entries), int(ax.bbox.width / ax.figure.dpi / widest)))
    below = -(0.45 + 0.1 * has_dates) * ax.figure.dpi / ax.bbox.height
    legend = ax.legend(
        entries.values(),
        ["-"] * len(entries),
        loc="upper center",
        bbox_to_anchor=(0.5, below),
        ncols=columns,
        frameon=False,
        fontsize=8,
    )
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label.strip())  # given as a label, a name that begins with _ would be dropped


def _label_bars(layout: Layout, ax: Axes) -> None:
    """A bar gets its job's name if that fits, or else its number if that does."""
    if isinstance(ax.figure, Figure):
        ax.figure.draw_without_rendering()  # settles the width of the axes
    points = 72 * ax.bbox.width / ax.figure.dpi / (layout.horizon - layout.earliest)
    size = 8 if len(layout.bars) < 10 * len(layout.rows) else 5.5
    for bar in (bar for bar in layout.bars if bar.lanes <= 2):
        right = bar.departure if bar.in_buffer else bar.end
        labels: Iterable[str | None] = layout.name_of(bar.job), str(bar.job)
        for label in filter(None, labels):
            if 0.64 * size * _columns(label) + 0.5 <= (right - bar.start) * points:
                middle = (bar.start + right) / 2, bar.middle
                ax.text(
                    *middle,
                    label,
                    fontsize=size,
                    ha="center",
                    va="center_baseline",
                    in_layout=False,
                    clip_on=True,
                )
                break


def _columns(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
