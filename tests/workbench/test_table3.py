import csv
from pathlib import Path

import pytest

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
