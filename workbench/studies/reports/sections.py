"""The tables and figures of each kind of study, with the paper's printed figures beside ours."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from bhfsp.files import Table
from bhfsp.records import best_known
from bhfsp.studies.printed_tables import SOURCE, printed
from bhfsp.studies.protocol import ALPHA_LEVELS, D_LEVELS
from bhfsp.studies.reports import plots
from bhfsp.studies.reports.scores import Scores
from bhfsp.studies.reports.statistics import friedman, lsd_half_width
from bhfsp.studies.runs import Record

_PRINTED_NOTE = (
    f"Printed: {SOURCE}, from 30 runs on all 100 instances with their program and machine."
)
_RPI_NOTE = (
    "RPI, the relative percentage increase, is how far a mean lies above the best run of all "
    "methods in the study on that instance, in per cent of that run."
)


class Plot(NamedTuple):
    title: str
    draw: Callable[[Any], None]


Sections = Iterator[tuple[str, Table | Plot]]


def sections_of(study: str, scores: Scores) -> Sections:
    """Each with the stem of its files' names."""
    if not scores.instances:
        return
    if study == "calibration":
        yield from _calibration(scores)
        return
    longer = scores.allowance == ("cpu", 15)
    means, ranks, figure = (
        ("table8", "table10", "Figure 9") if longer else ("table7", "table9", "Figure 8")
    )
    beside = study == "comparison" and scores.on_paper_instances
    their_means, their_ranks = (printed(table) if beside else [] for table in (means, ranks))

    def title(in_paper: str, words: str) -> str:
        return f"{in_paper}: " * (study == "comparison") + f"{words}, at {scores.allowance}"

    yield (
        "makespans",
        _by_size(scores, their_means)._replace(
            title=title(f"Table {means[5:]}", f"Mean {scores.objective} and RPI")
        ),
    )
    yield (
        "ranks",
        _ranks(scores, their_ranks)._replace(title=title(f"Table {ranks[5:]}", "Friedman ranks")),
    )
    own_figure = {"decoding": "Figure 6: ", "local-search": "Figure 7: "}.get(study, "")
    their_rpi = {row["algorithm"]: row["mean_rpi"] for row in their_ranks}
    words = own_figure + title(figure, "Mean RPI with 95% LSD intervals")
    yield "intervals", Plot(words, partial(plots.intervals, scores=scores, printed=their_rpi))
    if not own_figure:
        yield "boxes", Plot(title("Figure 10", "Box plots"), partial(plots.boxes, scores=scores))
        yield (
            "convergence",
            Plot(title("Figure 11", "Convergence"), partial(plots.convergence, scores=scores)),
        )
    yield "instances", _by_instance(scores)


def _by_size(scores: Scores, theirs: list[dict[str, Any]]) -> Table:
    printed_at = {(row["jobs"], row["stages"], row["algorithm"]): row for row in theirs}
    groups = {"{}×{}".format(*size): [size] for size in scores.sizes()} | {
        "all": list(scores.sizes())
    }
    rows = []
    for name, sizes in groups.items():
        indices = [index for size in sizes for index in scores.sizes()[size]]
        for column, label in enumerate(scores.labels):
            row = [
                name,
                label,
                *(_rounded(m[indices, column].mean(), 2) for m in (scores.means, scores.rpi)),
            ]
            found = [printed_at[key] for size in sizes if (key := (*size, label)) in printed_at]
            for field in ("mean_makespan", "rpi") if theirs else ():
                row.append(_rounded(fmean(entry[field] for entry in found), 2) if found else None)
            rows.append(row)
    header = [
        "Size",
        "Method",
        scores.objective.capitalize(),
        "RPI",
        *["Printed makespan", "Printed RPI"] * bool(theirs),
    ]
    return Table("", header, rows, f"{_RPI_NOTE} {_PRINTED_NOTE * bool(theirs)}".strip())


def _by_instance(scores: Scores) -> Table:
    rows, known = [], [best_known(instance, scores.objective) for instance in scores.instances]
    for at, (instance, best) in enumerate(zip(scores.instances, known, strict=True)):
        for column, label in enumerate(scores.labels):
            records, values = scores.records[at][column], scores.values[at][column]
            means = scores.means[at, column], scores.rpi[at, column]
            times = fmean(map(_seconds_to_best, records)), fmean(r.seconds or 0 for r in records)
            proven = sum(record.status == "optimal" for record in records)
            beside = [best.makespan, _rounded(best.distance(means[0]), 2)] if best else [None] * 2
            rows.append(
                [
                    instance.name,
                    label,
                    min(values),
                    *(_rounded(mean, 2) for mean in means),
                    proven,
                    *(_rounded(time, 3) for time in times),
                    *beside * any(known),
                ]
            )
    header = ["Instance", "Method", "Best", "Mean", "RPI", "Proven", "Found after", "Seconds"]
    header += ["Best known", "Mean above it, %"] * any(known)
    note = (
        "Proven counts the runs that ended as optimal. The times are means, in seconds: until a "
        "run found its best, and until it ended."
    )
    return Table(
        f"{scores.objective.capitalize()} and time by instance, at {scores.allowance}",
        header,
        rows,
        note,
    )


def _seconds_to_best(record: Record) -> float:
    reached = (p[0] for p in record.history if p[3 if len(p) > 3 else 1] == record.value)
    return next(reached, record.seconds or 0)


def _ranks(scores: Scores, theirs: list[dict[str, Any]]) -> Table:
    test, printed_for = friedman(scores.rpi), {row["algorithm"]: row for row in theirs}
    rows: list[list[Any]] = []
    for label, rank, values in zip(scores.labels, test.mean_ranks, scores.rpi.T, strict=True):
        deviation = values.std(ddof=1) if len(values) > 1 else None
        figures = rank, values.min(), values.max(), values.mean(), deviation
        beside = [printed_for.get(label, {}).get(key) for key in ("mean_rank", "mean_rpi")]
        rows.append([label, *(_rounded(figure, 3) for figure in figures), *beside * bool(theirs)])
    header = ["Method", "Mean rank", "Least RPI", "Most RPI", "Mean RPI", "SD"]
    notes = [f"Over {len(scores.instances)} instance(s)."]
    if test.p_value is not None:
        notes.append(f"Friedman's chi-square is {test.statistic:.2f}, with p = {test.p_value:.3g}.")
    if (half_width := lsd_half_width(scores.rpi)) is not None:
        notes.append(f"The least significant difference of two mean RPIs is {2 * half_width:.3f}.")
    header += ["Printed rank", "Printed RPI"] * bool(theirs)
    return Table("", header, sorted(rows, key=lambda row: row[1]), " ".join(notes))


def _calibration(scores: Scores) -> Sections:
    theirs, levels = printed("table4"), printed("table5")
    if len(scores.labels) < len(theirs):
        return
    grid = scores.rpi.mean(axis=0).reshape(len(D_LEVELS), len(ALPHA_LEVELS))
    note = f"{_RPI_NOTE} Printed: {SOURCE}, on four instances of these sizes that it does not name."
    rows = [
        [r["d"], r["alpha"], _rounded(ours, 4), r["arpi"]]
        for r, ours in zip(theirs, grid.flat, strict=True)
    ]
    yield (
        "settings",
        Table(
            f"Table 4: Mean RPI of each setting, at {scores.allowance}",
            ["d", "α", "RPI", "Printed"],
            rows,
            note,
        ),
    )

    factors = {
        "d": (D_LEVELS, grid.mean(axis=1), [row["d_arpi"] for row in levels]),
        "α": (ALPHA_LEVELS, grid.mean(axis=0), [row["alpha_arpi"] for row in levels]),
    }
    columns = np.array([column for _, *both in factors.values() for column in both])
    rows = [[level, *column.round(4).tolist()] for level, column in enumerate(columns.T, 1)]
    rows.append(["range", *np.ptp(columns, axis=1).round(4).tolist()])
    header = ["Level", "d", "Printed d", "α", "Printed α"]
    yield "levels", Table("Table 5: Mean RPI at each level", header, rows, note)
    yield (
        "trends",
        Plot("Figure 5: The trend of each factor", partial(plots.trends, factors=factors)),
    )


def _rounded(value: Any, decimals: int) -> float | None:
    return None if value is None else round(float(value), decimals)
