import json
import re
import subprocess
import sys
from math import inf
from pathlib import Path
from unittest.mock import Mock

import pytest

import bhfsp
from bhfsp.methods import METHODS


def test_a_result_verifies_until_it_is_damaged(cli):
    solved = cli("solve example:6x2 --method vig --iterations 5 --json -o r.json")
    assert solved.json == json.loads(Path("r.json").read_text("utf-8"))
    assert (solved.status, solved.json["format"], solved.json["makespan"]) == (0, 1, 10)
    report = cli("verify example:6x2 r.json --json")
    assert (report.status, report.json["checks"]) == (0, ["rules", "milp"])
    Path("r.json").write_text(json.dumps({"operations": solved.json["operations"][1:]}))
    report = cli("verify example:6x2 r.json")
    assert report.status == 1
    assert "job 1 has no operation at stage 1" in report.out


def test_decode_takes_a_direction(cli):
    assert (
        cli("decode example:4x3 --sequence 1,2,3,4 --direction backward --json").json["makespan"]
        == 10
    )


def test_a_dash_as_the_output_is_a_file_and_says_so(cli):
    assert "a file named -" in cli("solve example:4x3 --method neh -o -").err
    assert json.loads(Path("-").read_text("utf-8"))["method"] == "neh"


def test_generated_files_read_back(cli):
    cli("generate paper:7 -o a.txt")
    cli("generate --jobs 4 --stages 4 --machines 2 --seed 5 -o b.txt")
    assert bhfsp.read("a.txt") == bhfsp.read("paper:7")
    assert bhfsp.read("b.txt") == bhfsp.generate(4, 4, 2, seed=5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("3 2\n1 2\n1 2\n3 4\n5", "line 5"),
        ("3 2\n1 2\n1 2\n3 -4\n5 6", "line 4, value 2"),
        ("3 2\n1 2\n1 2\n3 x\n5 6", "line 4"),
        ("99999999 2\n1 1\n1 1", "limit is 10,000"),
        ("2 2\n1 1\n1 2\n3 4", "--rows"),
        ("", "bad.txt"),
    ],
)
def test_a_bad_instance_is_exit_2_with_its_place(cli, content, words):
    Path("bad.txt").write_text(content)
    ran = cli("solve bad.txt")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert words in ran.err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve missing.txt", "missing.txt"),
        ("solve paper:101", "paper:100"),
        ("solve paper:1 --time-limit nan", "time limit"),
        ("solve paper:1 --threads 0", "threads"),
        ("solve paper:1 --method vig --solver highs", "no option solver"),
        ("solve paper:1 --method milp --iterations 3", "iterations"),
        ("solve paper:1 -o nowhere/r.json", "no folder"),
        ("solve paper:1 --method best", "invalid choice"),
        ("export paper:1 -o model.txt", ".lp or .mps"),
        ("export paper:100 --machines 9,9,9,9,9,9,9,9,9,9 -o m.lp", "500,000"),
        ("generate --jobs 3", "--stages"),
    ],
)
def test_bad_usage_is_exit_2_in_one_line(cli, command, words):
    ran = cli(command)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert words in ran.err


def test_a_file_past_the_limit_is_not_read(cli):
    with Path("huge.txt").open("wb") as file:
        file.truncate(50_000_001)
    assert "50 MB" in cli("solve huge.txt").err


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "bhfsp", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "table3" in ran.stdout
    assert "numpy" not in ran.stderr


def test_a_terminal_gets_a_live_line(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    ran = cli("solve paper:22 --method vig --time-limit 1")
    assert re.search(r"s +best \d+ +bound 1166 +gap \d", ran.err)


def test_the_record_schedule_verifies(cli):
    ran = cli("verify table3:18_4", Path(__file__).parents[2] / "records/schedules/table3_18_4.txt")
    assert ran.out.startswith("feasible, makespan 275")


def test_no_arguments_list_the_commands(cli):
    ran = cli("")
    assert ran.status == 2
    assert {"solve", "verify", "table3", "study"} <= set(ran.err.split())


def test_solves_help_has_the_default_limits_and_an_example(cli):
    page = " ".join(cli("solve --help").out.split())
    assert "{} to {} s for auto".format(*METHODS["auto"].default_seconds) in page
    assert f"at most {METHODS['search'].default_seconds[1]} s for search" in page
    *some, last = (name for name, method in METHODS.items() if method.default_seconds[0] == inf)
    assert f"none for {', '.join(some)} and {last}" in page
    assert "bhfsp solve example:6x2" in page


@pytest.mark.parametrize(
    ("error", "words"), [(KeyError, "Traceback"), (OSError, "Traceback"), (MemoryError, "memory")]
)
def test_a_failure_of_ours_is_exit_70(cli, monkeypatch, error, words):
    monkeypatch.setattr("bhfsp.dispatch.solve", Mock(side_effect=error))
    ran = cli("solve example:4x3")
    assert (ran.status, words in ran.err) == (70, True)


def test_a_methods_file_that_exits_is_bad_input(cli):
    Path("own.py").write_text("raise SystemExit(1)")
    assert cli("study custom paper:1 --methods own.py:solve").status == 2
