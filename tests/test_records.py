import csv
import re
from pathlib import Path

import pytest

import bhfsp
from bhfsp.instances import PAPER, TABLE3
from bhfsp.records import best_known

ROOT = Path(__file__).parents[1]
ROWS = list(csv.DictReader((ROOT / "records/best.csv").read_text("utf-8").splitlines()))
PAGE = (ROOT / "docs/records.md").read_text("utf-8")


def test_each_built_in_has_one():
    assert [row["instance"] for row in ROWS] == [*PAPER, *TABLE3]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["instance"])
def test_a_record_has_its_schedule(row):
    name, makespan, bound = row["instance"], int(row["makespan"]), int(row["bound"])
    path = ROOT / "records/schedules" / f"{name.replace(':', '_')}.txt"
    report = bhfsp.verify(bhfsp.read(name), path, milp=False)
    assert (report.feasible, report.makespan) == (True, makespan)
    assert report.lower_bound <= bound <= makespan
    assert re.search(rf"`{name}` \| \S+ \| +{makespan} \| +{bound} \|", PAGE)


def test_only_what_shows_results_knows_of_them():
    folders = (path.parent for path in ROOT.glob("*/__init__.py") if path.parent.name != "records")
    sources = [path for folder in folders for path in folder.rglob("*.py")]
    readers = [
        p.name for p in sources if re.search(r"bhfsp.records|best\.csv", p.read_text("utf-8"))
    ]
    assert sorted(readers) == ["results.py", "sections.py"]


def test_solve_and_studies_show_the_distance(cli):
    ran = cli("solve table3:8_2 --method neh")
    makespan = int(re.search(r"makespan +(\d+)", ran.out)[1])
    assert f"best known   90, optimal; this is {100 * (makespan / 90 - 1):.2f}% above" in ran.out
    assert "best known" not in cli("solve table3:8_2 --method neh --buffers 1").out
    assert best_known(bhfsp.read("table3:8_2"), "flow_time") is None
    study = cli("study custom table3:8_2 --methods neh --runs 1 --workers 1 --json").json
    assert study["tables"]["instances"]["rows"][0][-2:] == [90, round(100 * (makespan / 90 - 1), 2)]
