import csv
from pathlib import Path

import pytest

import bhfsp
from bhfsp.milp.solvers import _gurobi_licence


@pytest.mark.long
def test_rows_files_and_resumption(cli):
    first = cli("table3 example:4x3 --runs 2 --solver highs --json -o out")
    [row] = first.json["rows"]
    assert (row["milp"]["makespan"], row["milp"]["status"]) == (10, "optimal")
    assert (row["vig"]["best"], row["vig"]["milp_feasible_runs"], row["gap_percent"]) == (10, 2, 0)
    assert (row["exact"]["makespan"], row["vig_above_exact_percent"]) == (10, 0)

    Path("=a&b_.txt").write_text("1 2\n1 1\n3 4\n")
    second = cli("table3 example:4x3 =a&b_.txt --runs 2 --solver highs --json -o out")
    assert second.json["rows"][0] == row
    assert "example:4x3" not in second.err
    assert (
        list(csv.reader(Path("out/table3.csv").read_text("utf-8").splitlines()))[2][0]
        == "'=a&b_.txt"
    )
    assert r"=a\&b\_.txt" in Path("out/table3.tex").read_text("utf-8")
    assert "other instances" in Path("out/table3.md").read_text("utf-8")

    third = cli("table3 example:4x3 --runs 2 --solver highs --time-limit 7 -o out")
    assert "example:4x3, milp" in third.err


@pytest.mark.long
def test_a_small_licence_marks_its_row_only(cli):
    if _gurobi_licence() != "restricted":
        pytest.skip("needs Gurobi's restricted licence")
    ran = cli("table3 table3:18_2 example:4x3 --runs 1 --solver gurobi --json")
    large, small = ran.json["rows"]
    assert (large["milp"]["status"], small["milp"]["status"]) == ("unavailable", "optimal")
    assert "--solver highs" in large["milp"]["note"]
    assert large["vig"]["milp_feasible_runs"] == 1


@pytest.mark.long
def test_the_given_order_leaves_no_blank(cli):
    line = bhfsp.read("table3:8_3")
    forward, backward = (bhfsp.decode(line, range(1, 9), way) for way in ("forward", "backward"))
    assert backward.makespan < forward.makespan  # so the shorter decoding would not pass
    command = "table3 table3:8_3 --runs 1 --solver highs --time-limit 0.001 --workers 1 --json"
    for options, start, makespan in [
        ("--paper", "cold", None),
        ("", "given", forward.makespan),
        ("--start cold", "cold", None),
        ("--paper --start given", "given", forward.makespan),
    ]:
        document = cli(f"{command} {options}").json
        milp = document["rows"][0]["milp"]
        assert (milp["start"], milp["start_makespan"]) == (start, makespan)
        assert milp["makespan"] == makespan
        assert start in document["protocol"]["description"]


@pytest.mark.long
def test_each_formulation_and_start_is_named_and_stored_apart(cli):
    command = "table3 example:4x3 --runs 1 --solver highs --workers 1"
    for options, words in [
        ("", "the paper's model, started from the jobs in their given order"),
        ("--start cold", "the paper's model, started cold"),
        ("--formulation tight", "our tight model"),
    ]:
        ran = cli(f"{command} {options}")
        assert "of which 3 are stored" not in ran.err
        assert "example:4x3 10 10 optimal" in " ".join(ran.out.split())
        assert words in ran.out
    assert cli(f"{command} --json").json["rows"][0]["milp"]["start"] == "given"


@pytest.mark.long
def test_a_stored_cold_proof_is_kept_and_marked(cli):
    command = "table3 example:4x3 --runs 1 --solver highs --workers 1"
    cli(f"{command} --start cold")
    ran = cli(command)
    assert "3 runs, of which 3 are stored" in ran.err
    assert "Where it says cold" in ran.out


def test_the_tight_formulation_refuses_a_start(cli):
    ran = cli("table3 example:4x3 --formulation tight --start cold")
    assert (ran.status, "leave out --start" in ran.err) == (2, True)
