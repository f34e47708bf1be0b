"""`study`: plans the runs, makes those that are not stored, and writes the report."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bhfsp.files import FilePath, make_folder
from bhfsp.instances import InputError, one_of, unused_by
from bhfsp.studies.progress import say
from bhfsp.studies.protocol import DESIGNS, Protocol, make_protocol
from bhfsp.studies.runner import complete
from bhfsp.studies.runs import Record
from bhfsp.studies.store import STORE_FILE, open_store

Folders = FilePath | Sequence[FilePath] | None


def study(
    name: str = "custom",
    *,
    instances: Sequence[Any] | None = None,
    methods: Any = None,
    objective: str = "makespan",
    paper: bool = False,
    runs: int | None = None,
    cpu: float | Sequence[float] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    output: Folders = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_crashed: bool = False,
) -> dict[str, Any]:
    """Runs or resumes a study in the folder `output`, and returns its document.

    `methods` is a list, or a mapping from labels, of our methods' names and your own functions.
    Of a list of folders, each gets the report and the last the store of runs.
    After Ctrl-C the report covers the finished runs, and the document's `complete` is False.
    """
    budget = {"cpu": cpu, "time_limit": time_limit, "iterations": iterations}
    protocol = make_protocol(name, instances, methods, paper, runs, seed, objective, **budget)
    plan, folders = list(protocol.plan()), folders_for(name, output)
    for folder in folders:
        make_folder(folder)
    with open_store(folders[-1]) as store:
        say(str(protocol))
        for note in dict.fromkeys(n for i in protocol.instances for n in unused_by(objective, i)):
            say(note)
        store.save_protocol(name, protocol.to_json())
        records = complete(plan, store, workers, scheduler, retry_crashed).records
    return _report(protocol, records, folders)


def redraw(name: str, output: Folders) -> dict[str, Any]:
    """The report of the study that last ran under this name in the folder, without solving."""
    *others, folder = folders_for(one_of(name, "the study", DESIGNS), output)
    if not (folder / STORE_FILE).exists():
        raise InputError(f"there is no {folder / STORE_FILE} to report on; run the study first")
    with open_store(folder) as store:
        if (saved := store.protocol(name)) is None:
            raise InputError(f"{folder} holds no study {name}")
        protocol = Protocol.from_json(saved)
        records = store.records(protocol.plan())
    for other in others:
        make_folder(other)
    return _report(protocol, records, [*others, folder])


def folders_for(name: str, output: Folders) -> list[Path]:
    if isinstance(output, str | os.PathLike):
        return [Path(output)]
    return [Path(folder) for folder in output or [Path("results", name)]]


def _report(protocol: Protocol, records: dict[str, Record], folders: list[Path]) -> dict[str, Any]:
    from bhfsp.studies.reports import write_report

    document, *_ = [write_report(protocol, records, folder) for folder in folders]
    return document
