"""The paper's figures. Each function draws on a matplotlib figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bhfsp.studies.reports.scores import Scores
from bhfsp.studies.reports.statistics import lsd_half_width, rpi

_PRINTED: dict[str, Any] = {"marker": "x", "color": "grey", "label": "as printed"}


def intervals(figure: Figure, scores: Scores, printed: Mapping[str, float]) -> None:
    """Figures 6 to 9: mean RPIs with their 95% LSD intervals."""
    ax, places = figure.subplots(), np.arange(len(scores.labels))
    half_width = lsd_half_width(scores.rpi)
    ax.errorbar(places, scores.rpi.mean(axis=0), half_width, fmt="o", capsize=4, label="measured")
    if printed:
        theirs = [printed.get(label, np.nan) for label in scores.labels]
        ax.plot(places + 0.15, theirs, linestyle="", **_PRINTED)
        ax.legend(frameon=False)
    ax.set_xticks(places, scores.labels, rotation=30 * (len(places) > 8))
    ax.set(xlim=(-0.5, len(places) - 0.5), ylabel="mean RPI (%)")


def trends(figure: Figure, factors: Mapping[str, tuple[Sequence[int], Any, Any]]) -> None:
    """Figure 5: the mean RPI at each level of each factor, measured and as printed."""
    axes = figure.subplots(1, len(factors), sharey=True)
    for ax, (name, (levels, measured, printed)) in zip(axes, factors.items(), strict=True):
        ax.plot(levels, measured, marker="o", label="measured")
        ax.plot(levels, printed, linestyle=":", **_PRINTED)
        ax.set(xlabel=name, xticks=levels)
    axes[0].set_ylabel("mean RPI (%)")
    axes[0].legend(frameon=False)


def boxes(figure: Figure, scores: Scores) -> None:
    """Figure 10: the spread of the runs on the instances of a size."""
    sizes = scores.four_sizes([(20, 10), (60, 10), (80, 5), (100, 5)])
    for ax, size in zip(_panels(figure, len(sizes)), sizes, strict=True):
        indices = scores.sizes()[size]
        spreads = [
            np.concatenate(
                [rpi(np.array(scores.values[i][column]), scores.best[i]) for i in indices]
            )
            for column in range(len(scores.labels))
        ]
        ax.boxplot(spreads, flierprops={"markersize": 3})
        ax.set_xticks(range(1, len(spreads) + 1), scores.labels, rotation=40, ha="right")
        ax.set(title="{} × {}".format(*size), ylabel="RPI of a run (%)")


def convergence(figure: Figure, scores: Scores) -> None:
    """Figure 11: the best value so far, as the mean of the runs on one instance of a size."""
    sizes = scores.four_sizes([(40, 5), (60, 10), (80, 5), (100, 10)])
    for ax, size in zip(_panels(figure, len(sizes)), sizes, strict=True):
        index = scores.sizes()[size][0]
        end = max(record.seconds or 0 for cell in scores.records[index] for record in cell) or 1e-4
        moments, lines = np.geomspace(end / 200, end, 200), []
        finals = scores.means[index]
        for cell, wins in zip(scores.records[index], finals == finals.min(), strict=True):
            curve = np.mean([_best_so_far(record.history, moments) for record in cell], axis=0)
            curve = rpi(curve, scores.best[index])
            style = {"linewidth": 2.2 if wins else 1, "zorder": 3 if wins else 2}
            lines += ax.step(moments, curve, where="post", marker=".", markevery=[-1], **style)
        winners = [scores.labels[at] for at in np.flatnonzero(finals == finals.min())]
        best = ", ".join(winners) if len(winners) <= 3 else f"{len(winners)} methods"
        title = "{} ({} × {})\nbest: {}".format(scores.instances[index].name, *size, best)
        ax.set(xlabel="seconds", ylabel=f"% above {scores.best[index]}", xscale="log")
        ax.set_yscale("symlog", linthresh=0.1)  # or the first schedules would dwarf all ends
        ax.set_ylim(-0.02, max(2 * scores.rpi[index].max(), 10))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.set_title(title, fontsize=10)
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
    legend = figure.legend(
        lines, ["-"] * len(lines), loc="outside lower center", ncols=4, frameon=False
    )
    for text, line, label in zip(
        legend.get_texts(), legend.get_lines(), scores.labels, strict=True
    ):
        text.set_text(label)
        line.set_linewidth(1.5)


def _best_so_far(history: list[list[Any]], moments: Any) -> Any:
    points = [point for point in history if point[1] is not None]
    seconds, values = [p[0] for p in points], [p[3 if len(p) > 3 else 1] for p in points]
    return np.array([np.nan, *values])[np.searchsorted(seconds, moments * (1 + 1e-9), "right")]


def _panels(figure: Figure, count: int) -> list[Any]:
    rows = 1 + (count > 2)
    figure.set_size_inches(9, 3.4 * rows)
    return [figure.add_subplot(rows, min(count, 2), number + 1) for number in range(count)]
