import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bhfsp
from bhfsp.instances import PAPER, TABLE3
from bhfsp.records import best_known

ROOT = Path(__file__).parents[1]
ROWS, PUBLISHED = (
    list(csv.DictReader((ROOT / "records" / name).read_text("utf-8").splitlines()))
    for name in ("best.csv", "published.csv")
)
FLOW_SHOPS = [row for row in PUBLISHED if row["seed"]]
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
    assert re.search(rf"`{name}` \| \S+ \| {makespan} \| {bound} \|", PAGE)


def taillards(row):
    """The times as Taillard (1993) draws them, stage by stage."""
    (jobs, stages), state, times = map(int, row["size"].split("×")), int(row["seed"]), []
    for _ in range(jobs * stages):
        state = state * 16807 % (2**31 - 1)
        times.append(1 + 99 * state // (2**31 - 1))
    return [times[job::jobs] for job in range(jobs)]


@pytest.mark.parametrize("row", FLOW_SHOPS, ids=lambda row: row["instance"])
def test_a_flow_shops_record_has_its_sequence(row):
    """By the textbook recurrence, which shares no code with the search or the checker."""
    times = taillards(row)
    sequence = (ROOT / "records" / f"{row['instance']}.txt").read_text("utf-8").split(",")
    assert sorted(map(int, sequence)) == list(range(1, len(times) + 1))
    departures = [0] * (len(times[0]) + 1)
    for job in map(int, sequence):
        now = departures[0]
        for stage, time in enumerate(times[job - 1]):
            now = departures[stage] = max(now + time, departures[stage + 1])
    assert now == int(row["makespan"])


def test_the_seeds_give_taillards_instances(field_data):
    for row in FLOW_SHOPS:
        instance = bhfsp.read(field_data / f"{row['instance']}.txt", rows="stages")
        assert instance.ticks.tolist() == taillards(row), row["instance"]


def test_the_records_with_unlimited_buffers_have_their_schedules(field_data):
    for row in (row for row in PUBLISHED if not row["seed"]):
        file = f"{row['instance']}.txt"
        instance = bhfsp.read(field_data / file, rows="jobs", buffers="unlimited")
        report = bhfsp.verify(instance, ROOT / "records" / file, milp=False)
        assert (report.feasible, report.makespan) == (True, int(row["makespan"])), file


def test_each_schedule_that_beats_a_published_value_is_listed():
    kept = {path for path in ROOT.glob("records/*/*.txt") if path.parent.name != "schedules"}
    assert kept == {ROOT / "records" / f"{row['instance']}.txt" for row in PUBLISHED}
    for row in PUBLISHED:
        assert int(row["makespan"]) < int(row["published"])
        assert "| `{instance}` | {size} | {published} | {makespan} |".format(**row) in PAGE


@pytest.mark.long
def test_only_a_feasible_and_shorter_schedule_is_entered(tmp_path):
    for folder in "benchmarks", "records", "docs":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    table, kept = tmp_path / "records/best.csv", tmp_path / "records/schedules/table3_8_2.txt"
    table.write_text(table.read_text("utf-8").replace("8_2,90,", "8_2,91,"), "utf-8")
    optimal, before = kept.rename(tmp_path / "optimal.txt"), table.read_text("utf-8")
    bhfsp.write(bhfsp.solve(bhfsp.read("table3:8_2"), "neh"), tmp_path / "longer.csv")
    (tmp_path / "at_once.txt").write_text("0 0\n" * 8)

    def submit(file):
        command = "benchmarks/records.py", "submit", "table3:8_2", file, "--by", "A | B"
        ran = subprocess.run([sys.executable, *command], cwd=tmp_path, capture_output=True)
        assert b"Traceback" not in ran.stderr
        return ran.returncode

    assert [submit(file) for file in ("missing.csv", "at_once.txt", "longer.csv")] == [1, 1, 0]
    assert (table.read_text("utf-8"), kept.exists()) == (before, False)
    assert submit(optimal) == 0
    assert kept.read_text() == optimal.read_text()
    assert "table3:8_2,90,90,A | B\n" in table.read_text("utf-8")
    page = (tmp_path / "docs/records.md").read_text("utf-8")
    assert "| 90 | 90 | optimal | A \\| B |" in page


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
