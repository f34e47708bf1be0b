"""The two schedules that the page shows for a row."""

from typing import NamedTuple

from bhfsp.charts import Layout, plotly_figure
from bhfsp.instances import Problem
from bhfsp.studies.runs import Record, Run
from bhfsp.studies.store import Store
from bhfsp.studies.table3.overview import Figure
from bhfsp.studies.table3.protocol import Row
from bhfsp.validation import verify_schedule

# A page holds many charts, so each must be smaller than one on a page of its own.
_MOST_OPERATIONS, _MOST_MACHINES = 2_000, 100


class Gantt(NamedTuple):
    caption: str
    figure: Figure | None = None


def row_gantts(row: Row, records: dict[str, Record], store: Store) -> list[Gantt]:
    """VIG's best schedule, and the optimum or else the best of the exact methods."""
    problem = Problem.of(row.instance)
    if problem.times.size > _MOST_OPERATIONS or problem.usable_machines.sum() > _MOST_MACHINES:
        limits = f"{_MOST_OPERATIONS:,} operations and {_MOST_MACHINES} machines"
        return [Gantt(f"Too large to chart here: the limits are {limits}.")]

    def gantt(runs: list[Run], title: str) -> Gantt:
        run = _best(runs, records)
        if run is None or (schedule := store.schedule(run)) is None:
            return Gantt(f"{title}: no schedule")
        layout = Layout(row.instance, verify_schedule(row.instance, schedule, milp=False))
        origin = f"seed {run.seed}" if run.method == "vig" else f"by {run.method}"
        return Gantt(f"{title}: makespan {schedule.makespan} ({origin})", plotly_figure(layout))

    provers = [row.exact, *filter(None, [row.milp])]
    proven = [run for run in provers if records[run.key].status == "optimal"]
    gantts = [
        gantt(row.vig, "VIG's best"),
        gantt(proven, "Optimum") if proven else gantt(provers, "Not proven optimal"),
    ]
    _align([gantt.figure for gantt in gantts if gantt.figure])
    return gantts


def _best(runs: list[Run], records: dict[str, Record]) -> Run | None:
    solved = (run for run in runs if records[run.key].counts)
    return min(solved, key=lambda run: records[run.key].makespan or 0, default=None)


def _align(figures: list[Figure]) -> None:
    """One time axis for all, so that a shorter schedule looks shorter."""
    axes = [figure["layout"]["xaxis"] for figure in figures]
    end = max((axis["range"][1] for axis in axes), default=0)
    for axis in axes:
        axis["range"] = [0, end]
