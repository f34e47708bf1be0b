"""Runs on the workers of a Dask scheduler."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import bhfsp
from bhfsp.instances import InputError
from bhfsp.studies.runs import Record, Run, execute, lost


class Cluster:
    def __init__(self, client: Any) -> None:
        self.client = client

    @property
    def workers(self) -> int:
        return sum(self.client.nthreads().values())

    def run(self, runs: Sequence[Run]) -> Generator[tuple[Run, Record]]:
        """Yields each run as it ends. The scheduler gives a dead worker's run to another."""
        from distributed import as_completed

        waiting, finished = iter(runs), as_completed(loop=self.client.loop)
        running: dict[Any, Run] = {}

        def top_up() -> None:
            for run in islice(waiting, max(0, 2 * self.workers + 8 - len(running))):
                future = self.client.submit(partial(execute, run), pure=False)
                running[future] = run
                finished.add(future)

        top_up()
        for future in finished:
            run = running.pop(future)
            try:
                record = future.result()
            except Exception as error:
                if self.client.status != "running":
                    raise InputError("lost the scheduler; the finished runs are stored") from None
                record = lost(error)
            if record.version != bhfsp.__version__:
                raise InputError(
                    f"a worker has bhfsp {record.version}; install {bhfsp.__version__}"
                )
            yield run, record
            top_up()


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install bhfsp with the extra `cluster`") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield Cluster(client)
