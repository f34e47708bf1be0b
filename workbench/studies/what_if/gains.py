"""`whatif`: solves the line and each change to it, and says what is proven of each gain."""

from typing import Any

from bhfsp.dispatch import make_task
from bhfsp.files import make_folder
from bhfsp.instances import Instance, Number, plain, unused_by
from bhfsp.studies.conduct import Folders, folders_for
from bhfsp.studies.progress import say
from bhfsp.studies.runner import complete
from bhfsp.studies.runs import Record, Run
from bhfsp.studies.store import open_store
from bhfsp.studies.what_if.changes import Change, changes_to

_RUNS_OF_THE_LINE = 3  # so that a change's lucky run less often passes for a gain


def whatif(
    instance: Instance,
    *,
    objective: str = "makespan",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    output: Folders = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Ranks what one more machine at each stage, or one more place in each buffer, would gain.

    Each line is solved by `auto` on one thread, within the budget. The other arguments are as in
    `study`, and so the same call goes on after Ctrl-C. Returns the document of whatif.json.
    """
    from bhfsp.studies.what_if.report import write_whatif

    default = make_task(
        instance, "auto", time_limit, iterations, seed, 1, objective
    ).budget.time_limit
    seconds = time_limit or (None if iterations is not None else round(default, 1))

    def run(line: Instance, own_seed: int = seed) -> Run:
        return Run(line, "auto", own_seed, seconds, iterations, objective=objective)

    own = [run(instance, seed + step) for step in range(_RUNS_OF_THE_LINE)]
    changes, folders = list(changes_to(instance)), folders_for("whatif", output)
    plan = [own[0], *(run(change.instance) for change in changes), *own[1:]]
    for folder in folders:
        make_folder(folder)
    for note in unused_by(objective, instance):
        say(note)
    with open_store(folders[-1]) as store:
        finished = complete(plan, store, workers, scheduler, retry_crashed=True)
    records = [finished.records.get(each.key, Record("pending")) for each in plan]
    solved = [record for record in (records[0], *records[1 + len(changes) :]) if record.counts]
    value = min((record.value or 0 for record in solved), default=None)
    bound = max((record.lower_bound or 0 for record in solved), default=0)
    rows = [_row(*pair, value, bound) for pair in zip(changes, records[1:], strict=False)]
    document = {
        "format": 1,
        "instance": instance.name,
        "objective": objective,
        "value": value,
        "lower_bound": bound,
        "complete": not finished.interrupted,
        "changes": sorted(rows, key=lambda row: [-(row[key] or 0) for key in ("gain", "at_most")]),
    }
    for folder in folders:
        write_whatif(document, folder)
    return document


def _row(change: Change, record: Record, value: Number | None, bound: Number) -> dict[str, Any]:
    """The gain between the two optima lies from `at_least` to `at_most`."""
    row: dict[str, Any] = {"change": change.text, "kind": change.kind, "stage": change.stage}
    figures: dict[str, Any] = dict.fromkeys(("value", "lower_bound", "gain", "at_least", "at_most"))
    if value is not None and record.counts:
        best, least = min(value, record.value or 0), record.lower_bound or 0
        amounts = best, least, value - best, max(bound - best, 0), value - least
        figures = {key: plain(round(own, 12)) for key, own in zip(figures, amounts, strict=True)}
    is_proven = figures["gain"] is not None and figures["at_least"] == figures["at_most"]
    return (
        row
        | figures
        | {"proven": is_proven, "note": record.note or record.status * (not record.counts)}
    )
