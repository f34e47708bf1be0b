"""Real dates, from a planner's table to the work list and back."""

import csv
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import bhfsp

LINE = """job,release,due,Cut (h),Weld (h)
machines,,,1,1
Frame,2026-03-05 17:00,2026-03-06,3,5
Door,2026-03-06 10:00,2026-03-10,4,6
"""
DATING = ["--begin", "2026-03-06 08:00", "--shifts", "Mon-Fri 8-16", "--holidays", "2026-03-09"]


@pytest.fixture(autouse=True)
def line(cli):
    Path("line.csv").write_text(LINE)


def test_dates_in_tables_become_working_time(cli):
    Path("down.csv").write_text(
        "stage,machine,from,to\nCut,1,2026-03-06 15:00,10.03.2026 09:00\nCut,1,2026-03-07 "
        "8:00,2026-03-07 9:00\n"
    )
    Path("free.csv").write_text("Holidays 2026\nday,why\n2026-03-09,fair\n")
    shown = cli("show line.csv --json --downtime down.csv", *DATING[:-1], "free.csv").json
    assert (shown["release"], shown["due"], shown["downtime"]) == ([0, 2], [8, 16], [[1, 1, 7, 9]])
    assert "--begin" in cli("show line.csv").err


def test_a_time_of_day_needs_no_date(cli):
    Path("day.csv").write_text("job,due,Cut\nmachines,,1\nA,9:30,5\nB,1:15 pm,5\nC,45,5\n")
    assert bhfsp.read("day.csv", begin="08:00", unit="minutes").due == (90, 315, 45)
    with pytest.raises(bhfsp.InputError, match="before the begin"):
        bhfsp.read("day.csv", begin="10:00", unit="minutes")
    with pytest.raises(bhfsp.InputError, match="--unit"):
        bhfsp.read("day.csv", begin="08:00")


def test_downtime_at_night_and_in_its_own_unit():
    Path("down.csv").write_text(
        "stage,machine,from,to\nCut,1,23:00,01:00\nCut,1,2026-03-07 20.00,2026-03-08 00:00\n"
        "Weld,1,2026-03-08,2026-03-08\nWeld,1,2026-03-06 23:00,2026-03-06 24:00\n"
    )
    Path("setups.csv").write_text("Weld (min),Frame,Door\nFrame,0,30\nDoor,15,0\n")
    line = bhfsp.read(
        "line.csv", begin="2026-03-06 22:00", downtime="down.csv", setups="setups.csv"
    )
    assert sorted(line.downtime) == [(1, 1, 1, 3), (1, 1, 22, 26), (2, 1, 1, 2), (2, 1, 26, 50)]
    assert line.setups[1] == ((0, 0.5), (0.25, 0))


def test_a_plan_before_the_begin_or_outside_the_shifts():
    line = bhfsp.Instance([[2]], [1], unit="hours", begin="2026-03-02 08:00")
    assert not bhfsp.verify(
        line, [{"job": 1, "stage": 1, "start": "07:00", "end": "09:00"}]
    ).feasible
    plan = [{"job": 1, "stage": 1, "start": "2026-03-02 14:00", "end": "2026-03-02 23:00"}]
    assert "outside the working hours" in bhfsp.verify(line, plan, shifts="8-16").notes[0]


def test_a_begin_without_a_unit_is_refused_before_solving(cli, monkeypatch):
    monkeypatch.setattr("bhfsp.dispatch.solve", None)
    assert "--unit" in cli("solve example:6x2 --begin 2026-03-02").err


def test_the_work_list_and_the_charts(cli):
    ran = cli("decode line.csv --sequence 1,2 -o plan.csv -o plan.xlsx --gantt plan.svg", *DATING)
    assert "ends         2026-03-10 14:00" in ran.out
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    assert [(row["start_date"], row["end_date"]) for row in rows[2:]] == [
        ("2026-03-06 11:00", "2026-03-06 16:00"),
        ("2026-03-10 08:00", "2026-03-10 14:00"),
    ]
    assert "2026-03-10" in Path("plan.svg").read_text()

    book = openpyxl.load_workbook("plan.xlsx")
    header, _, door = book["Jobs"].values
    door = dict(zip(header, door, strict=True))
    assert (door["completion"], door["lateness"]) == (14, -2)
    assert door["completion_date"] == datetime(2026, 3, 10, 14)
    header, *rows = book["S2 M1"].values
    assert ([row[header.index("stage_name")] for row in rows[:2]]) == ["Weld (h)"] * 2
    assert book["S2 M1"].auto_filter.ref
    assert cli("verify line.csv plan.xlsx", *DATING).out.startswith("feasible, makespan 14")

    columns = [
        ["job", "stage", "start_date", "end_date"],
        *(
            [r["job"], r["stage"], r["start_date"], r["end_date"]]
            for r in csv.DictReader(Path("plan.csv").read_text().splitlines())
        ),
    ]
    Path("dates.csv").write_text("\n".join(map(",".join, columns)))
    assert cli("verify line.csv dates.csv", *DATING).out.startswith("feasible, makespan 14")


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv", "txt"])
def test_a_calendar_reads_back_or_is_refused(suffix):
    dating = {"begin": "2026-03-06 08:00", "shifts": "Mon,Wed 22-6", "holidays": ["2026-03-09"]}
    line = bhfsp.Instance([[1, 2]], [1, 1], unit="hours", **dating)
    if suffix in ("csv", "txt"):
        with pytest.raises(bhfsp.InputError, match=r"cannot hold.* calendar"):
            bhfsp.write(line, f"dated.{suffix}")
    else:
        bhfsp.write(line, f"dated.{suffix}")
        assert bhfsp.read(f"dated.{suffix}").calendar.keywords() == line.calendar.keywords()
