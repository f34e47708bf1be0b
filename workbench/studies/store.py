"""The store of runs: one SQLite file, in which a finished run is there whole or not at all."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import fields
from pathlib import Path

from bhfsp.files import make_folder
from bhfsp.instances import InputError, Instance, Schedule
from bhfsp.studies.runs import Record, Run, instance_content, instance_key

STORE_FORMAT = 1
STORE_FILE = "runs.sqlite"
_APPLICATION_ID = 0x62686673  # "bhfs"

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS instances (key TEXT PRIMARY KEY, name TEXT, content TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS runs (
    key TEXT PRIMARY KEY,
    instance TEXT NOT NULL REFERENCES instances,
    method TEXT NOT NULL,
    options TEXT NOT NULL,
    seed INTEGER NOT NULL,
    time_limit REAL,
    iteration_limit INTEGER,
    checks TEXT NOT NULL,
    status TEXT NOT NULL,
    makespan NUMERIC,
    lower_bound NUMERIC,
    seconds REAL,
    iterations INTEGER,
    history TEXT NOT NULL,
    note TEXT NOT NULL,
    version TEXT NOT NULL,
    machine TEXT NOT NULL,
    schedule BLOB,
    value NUMERIC
);
CREATE TABLE IF NOT EXISTS studies (name TEXT PRIMARY KEY, protocol TEXT NOT NULL);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {STORE_FORMAT};
COMMIT;
"""
_OUTCOME = [each.name for each in fields(Record) if each.name != "schedule"]


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def records(self, runs: Iterable[Run]) -> dict[str, Record]:
        """The records that the store has of these runs, by key, without their schedules."""
        found, query = {}, f"SELECT {', '.join(_OUTCOME)} FROM runs WHERE key = ?"
        for run in runs:
            if row := self._connection.execute(query, (run.key,)).fetchone():
                outcome = dict(zip(_OUTCOME, row, strict=True))
                outcome["value"] = outcome["makespan" if run.objective == "makespan" else "value"]
                found[run.key] = Record(**outcome | {"history": json.loads(outcome["history"])})
        return found

    def schedule(self, run: Run) -> Schedule | None:
        query = "SELECT schedule FROM runs WHERE key = ? AND schedule IS NOT NULL"
        row = self._connection.execute(query, (run.key,)).fetchone()
        return Schedule(json.loads(zlib.decompress(row[0]))) if row else None

    def add(self, run: Run, record: Record) -> None:
        """A run that is there already stays as it is, unless it had crashed."""
        row = {
            "key": run.key,
            "instance": instance_key(run.instance),
            "method": run.method,
            "options": json.dumps(run.settings, sort_keys=True),
            "seed": run.seed,
            "time_limit": run.time_limit,
            "iteration_limit": run.iterations,
            "checks": "rules milp" if run.check_milp else "rules",
            **vars(record),
            "history": json.dumps(record.history),
        }
        with self._connection as connection:
            self._add_instance(run.instance)
            connection.execute("DELETE FROM runs WHERE key = ? AND status = 'crashed'", (run.key,))
            marks = ", ".join(f":{column}" for column in row)
            connection.execute(
                f"INSERT OR IGNORE INTO runs ({', '.join(row)}) VALUES ({marks})", row
            )

    def save_protocol(self, study: str, protocol: str) -> None:
        with self._connection as connection:
            connection.execute("INSERT OR REPLACE INTO studies VALUES (?, ?)", (study, protocol))

    def protocol(self, study: str) -> str | None:
        query = "SELECT protocol FROM studies WHERE name = ?"
        return next((row[0] for row in self._connection.execute(query, (study,))), None)

    def _add_instance(self, instance: Instance) -> None:
        row = instance_key(instance), instance.name, instance_content(instance)
        self._connection.execute("INSERT OR IGNORE INTO instances VALUES (?, ?, ?)", row)


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / STORE_FILE
    make_folder(folder)
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            _prepare(connection, path)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(f"cannot use {path} as a store of runs: {error}") from None


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not tables:
        connection.executescript(_SCHEMA)
    elif application != _APPLICATION_ID:
        raise InputError(f"{path} is some other program's database; choose another folder")
    elif version > STORE_FORMAT:
        raise InputError(f"{path} has format {version}, from a newer bhfsp; upgrade to read it")
    else:
        _add_values(connection)


def _add_values(connection: sqlite3.Connection) -> None:
    """A store without this column has only runs whose value is their makespan."""
    query = "SELECT count(*) FROM pragma_table_info('runs') WHERE name = 'value'"
    if not connection.execute(query).fetchone()[0]:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            if not connection.execute(query).fetchone()[0]:  # another process may have been first
                connection.execute("ALTER TABLE runs ADD COLUMN value NUMERIC")
                connection.execute("UPDATE runs SET value = makespan")
