"""Today's code opens a release's files whole, and still writes all that they hold."""

import csv
import json
import shutil
import sqlite3
from contextlib import closing
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pytest
from promises.record import DECODE, INSTANCES, LINE, REPORTS, RESULTS, STUDY, TABLE3

import bhfsp

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.txt"))
FREE_TO_CHANGE = {"seconds", "message", "notes", "note", "description", "protocol", "title"}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name, autouse=True)
def release(request, cli):
    """The working folder holds a copy of the release's files."""
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    Path("new").mkdir()


def content(file):
    """A file as plain values. A table's rows go by their headings, so columns may be added."""
    path = Path(file)
    if path.suffix == ".xlsx":
        return {sheet.title: by_heading(sheet.values) for sheet in openpyxl.load_workbook(path)}
    text = path.read_text("utf-8-sig")
    if path.suffix == ".csv":
        return by_heading(csv.reader(text.splitlines()))
    return json.loads(text) if path.suffix == ".json" else text


def by_heading(table):
    header, *rows = table
    if header[:2] == ("result", "value"):
        return dict(rows)
    return [dict(zip_longest(header, row)) for row in rows]


def assert_kept(old, new, place="", exactly=True):
    """Every field is still there; and but for clocks and wording, with the same value."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for key, value in old.items():
            assert_kept(value, new[key], f"{place}/{key}", exactly and key not in FREE_TO_CHANGE)
    elif exactly and isinstance(old, list):
        assert len(old) == len(new), place
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}/{index}")
    elif exactly:
        assert old == new, place


def stored():
    with closing(sqlite3.connect("runs.sqlite")) as store:
        return store.execute("SELECT key, makespan, seconds, schedule FROM runs").fetchall()


@pytest.mark.parametrize("name", INSTANCES)
def test_an_instance(name):
    nameless = bhfsp.Instance(LINE.times, LINE.machines, buffers=LINE.buffers)
    assert bhfsp.read(name) == (nameless if name == "line.txt" else LINE)
    bhfsp.write(LINE, f"new/{name}")
    assert_kept(content(name), content(f"new/{name}"))


@pytest.mark.parametrize("name", RESULTS)
def test_a_result(cli, name):
    operations = [
        bhfsp.Operation(*(operation[field] for field in bhfsp.Operation._fields))
        for operation in content("result.json")["operations"]
    ]
    report = bhfsp.verify(LINE, name)
    assert (report.feasible, sorted(report.schedule)) == (True, sorted(operations))
    cli(f"{DECODE} -o new/{name}")
    assert_kept(content(name), content(f"new/{name}"))


@pytest.mark.parametrize("name", REPORTS)
def test_a_report(cli, name):
    assert_kept(content(name), cli(REPORTS[name]).json)


@pytest.mark.parametrize(
    ("command", "files"),
    [
        (STUDY, ["study.json", "runs.csv"]),
        ("study custom --report-only", ["study.json", "runs.csv"]),
        (TABLE3, ["table3.json", "table3.csv"]),
    ],
    ids=["study", "report-only", "table3"],
)
def test_a_store_resumes_without_a_rerun(cli, command, files):
    runs, written = stored(), [content(file) for file in files]
    for file in files:
        Path(file).unlink()
    ran = cli(f"{command} -o .")
    assert (ran.status, stored()) == (0, runs)
    assert ", seed " not in ran.err  # as the line of a finished run has
    assert_kept(written, [content(file) for file in files])


def test_a_new_store_has_all_columns(cli):
    def columns(path):
        query = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
        with closing(sqlite3.connect(path)) as store:
            return set(store.execute(query))

    cli("study custom line.csv --methods mine.py:in_order --runs 1 -o new")
    assert columns("new/runs.sqlite") >= columns("runs.sqlite") > set()
