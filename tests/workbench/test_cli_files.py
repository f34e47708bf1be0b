"""Several outputs, standard input, and output that fails."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import bhfsp

LINE = bhfsp.Instance(
    [[4.5, 3], [1, 2]], [2, 1], job_names=["车架", "Door"], stage_names=["Cut", "Weld"]
)
BHFSP = sys.executable, "-m", "bhfsp"


@pytest.fixture
def piped(cli, monkeypatch):
    """Runs a command with a file's bytes on standard input."""
    for name in "line.csv", "line.xlsx", "line.txt":
        bhfsp.write(LINE, name)
    cli("decode line.csv --sequence 2,1 -o plan.json")

    def run(file, command):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path(file).read_bytes())))
        return cli(command)

    return run


@pytest.mark.parametrize(
    "command", ["solve example:4x3 --method neh", "decode example:4x3 --sequence 1,2,3,4"]
)
def test_each_result_file_and_chart_is_written(cli, command):
    ran = cli(f"{command} --json -o a.json -o b.csv --output c.xlsx --gantt d.svg --gantt e.html")
    for name in "a.json", "b.csv", "c.xlsx":
        assert bhfsp.verify(bhfsp.read("example:4x3"), name).makespan == ran.json["makespan"]
    for name in "d.svg", "e.html":
        assert f"makespan {ran.json['makespan']}" in Path(name).read_text("utf-8")


@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("generate paper:1 -o a.txt -o b.csv", "a.txt b.csv"),
        ("export example:4x3 -o a.lp -o b.mps", "a.lp b.mps"),
        ("gantt example:4x3 --sequence 1,2,3,4 -o a.svg -o b.html", "a.svg b.html"),
        ("study custom paper:1 --methods neh --runs 1 -o a -o b", "a/runs.csv b/runs.csv"),
        ("table3 example:4x3 --runs 1 --solver highs -o a -o b", "a/table3.md b/table3.md"),
    ],
)
def test_the_other_commands_write_each_output(cli, command, files):
    assert cli(command).status == 0
    assert all(Path(file).stat().st_size for file in files.split())


@pytest.mark.parametrize("bad", ["-o a.doc", "--gantt no/a.png", f"-o {'a' * 300}.json"])
def test_any_bad_output_is_refused_before_solving(cli, bad):
    ran = cli(f"solve example:4x3 {bad} -o b.json --gantt b.svg")
    assert (ran.status, ran.out, list(Path().iterdir())) == (2, "", [])


def test_one_failed_output_does_not_cost_the_others(cli):
    ran = cli("generate paper:1 -o no/a.txt -o b.txt")
    assert (ran.status, "no/a.txt" in ran.err) == (2, True)
    assert bhfsp.read("b.txt") == bhfsp.read("paper:1")


def test_a_file_that_windows_has_locked_is_refused_before_solving(cli, monkeypatch):
    def locked(*_):
        raise PermissionError

    Path("plan.xlsx").touch()
    monkeypatch.setattr("bhfsp.files.access._LOCKS_OPEN_FILES", True)
    monkeypatch.setattr(Path, "open", locked)
    ran = cli("solve example:4x3 -o plan.xlsx")
    assert (ran.status, ran.out, "open in another program" in ran.err) == (2, "", True)


@pytest.mark.parametrize(
    ("file", "command"),
    [
        ("line.csv", "solve - --method neh --json"),
        ("line.xlsx", "decode - --sequence 2,1 --json"),
        ("line.txt", "verify - --sequence 2,1 --json"),
        ("plan.json", "verify line.csv - --json"),
        ("plan.json", "solve line.csv --method search --iterations 0 --start - --json"),
    ],
)
def test_a_dash_is_standard_input(piped, file, command):
    assert piped(file, command).json["makespan"] == 7.5


@pytest.mark.long
def test_a_study_reads_standard_input(piped):
    ran = piped("line.csv", "study custom - --methods neh --runs 1 --json")
    assert [(r["instance"], r["makespan"]) for r in ran.json["runs"]] == [("standard input", 7.5)]


@pytest.mark.parametrize("command", ["verify - -", "solve - --start -", "table3 - -"])
def test_only_one_file_is_standard_input(piped, command):
    ran = piped("line.csv", command)
    assert (ran.status, "only one" in ran.err) == (2, True)


def test_the_file_behind_standard_input_is_never_overwritten(piped, cli, monkeypatch):
    with Path("line.csv").open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "being read" in cli("solve - -o line.csv").err


def test_in_python_a_dash_stays_a_files_name(cli):
    bhfsp.write(bhfsp.read("paper:1"), "-")
    assert bhfsp.read("-") == bhfsp.read("paper:1")


def test_a_start_may_be_longer_than_a_files_name(cli):
    sequence = ",".join(map(str, range(1, 101)))
    assert "no option start" in cli(f"solve paper:100 --method neh --start {sequence}").err


def test_pipes_carry_utf8_whatever_the_code_page():
    ran = subprocess.run(
        [*BHFSP, "verify", "-", "--sequence", "1"],
        input="job,Cut\nmachines,1\n车架,x\n".encode("utf-16"),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert ran.returncode == 2
    assert "standard input: cell B3 (row 3, column 2), '车架'" in ran.stderr.decode()


@pytest.mark.parametrize(
    ("code", "status"), [(errno.EPIPE, 141), (errno.EINVAL, 141), (errno.ENOSPC, 2)]
)
def test_failing_standard_output_is_no_bug_of_ours(cli, monkeypatch, code, status):
    def fail(_):
        raise OSError(code, os.strerror(code))

    with Path("out").open("w") as stream, monkeypatch.context() as patch:
        stream.write = fail
        patch.setattr(sys, "stdout", stream)
        assert cli("generate paper:1").status == status
