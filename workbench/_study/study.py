"""`study`: plans the runs, makes those that are not stored, and writes the report."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bhfsp._study.protocol import DESIGNS, Protocol, make_protocol
from bhfsp._study.runner import complete, say
from bhfsp._study.runs import Record
from bhfsp._study.store import STORE_FILE, open_store
from bhfsp.instances._errors import InputError, one_of
from bhfsp.instances._files import FilePath


def study(
    name: str = "custom",
    *,
    instances: Sequence[Any] | None = None,
    methods: Any = None,
    paper: bool = False,
    runs: int | None = None,
    cpu: float | Sequence[float] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    output: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_crashed: bool = False,
) -> dict[str, Any]:
    """Runs or resumes a study in the folder `output`, and returns its document.

    `methods` is a list, or a mapping from labels, of our methods' names and your own functions.
    After Ctrl-C the report covers the finished runs, and the document's `complete` is False.
    """
    budget = {"cpu": cpu, "time_limit": time_limit, "iterations": iterations}
    protocol = make_protocol(name, instances, methods, paper, runs, seed, **budget)
    plan, folder = list(protocol.plan()), folder_for(name, output)
    with open_store(folder) as store:
        say(str(protocol))
        store.save_protocol(name, protocol.to_json())
        records = complete(plan, store, workers, scheduler, retry_crashed).records
    return _report(protocol, records, folder)


def redraw(name: str, output: FilePath | None) -> dict[str, Any]:
    """The report of the study that last ran under this name in the folder, without solving."""
    folder = folder_for(one_of(name, "the study", DESIGNS), output)
    if not (folder / STORE_FILE).exists():
        raise InputError(f"there is no {folder / STORE_FILE} to report on; run the study first")
    with open_store(folder) as store:
        if (saved := store.protocol(name)) is None:
            raise InputError(f"{folder} holds no study {name}")
        protocol = Protocol.from_json(saved)
        records = store.records(protocol.plan())
    return _report(protocol, records, folder)


def folder_for(name: str, output: FilePath | None) -> Path:
    return Path("results", name) if output is None else Path(output)


def _report(protocol: Protocol, records: dict[str, Record], folder: Path) -> dict[str, Any]:
    from bhfsp._study.report import write_report

    return write_report(protocol, records, folder)
