"""Other people's schedules, in the forms that their programs write."""

import json
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import bhfsp

CASES = Path(__file__).with_name("cases") / "schedules"
LINE = bhfsp.read(CASES / "line.csv")
PLAN = bhfsp.verify(LINE, CASES / "pjs_job_stage.csv").schedule
MONDAY = pd.Timestamp("2026-03-02 08:00")


@pytest.fixture
def frame(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return pd.DataFrame(PLAN)


def is_the_plan(source, **options):
    report = bhfsp.verify(LINE, source, **options)
    return report.feasible and sorted(report.schedule) == sorted(PLAN)


def dated(frame, unit="min", begin=MONDAY):
    return frame.assign(
        **{key: begin + pd.to_timedelta(frame[key], unit) for key in ("start", "end", "departure")}
    )


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("orient", ["columns", "records", "index", "split", "table"])
@pytest.mark.parametrize(
    "form", [lambda frame: frame, dated, lambda f: dated(f, begin=pd.Timedelta(0))]
)
def test_each_json_of_pandas(frame, orient, form):
    form(frame).to_json("plan.json", orient=orient)
    assert is_the_plan("plan.json")


@pytest.mark.parametrize("unit", ["s", "min", "h", "D"])
@pytest.mark.parametrize("begin", [MONDAY, pd.Timedelta(0), MONDAY.tz_localize("Europe/Berlin")])
@pytest.mark.parametrize("columns", [[], ["end", "departure"]])
def test_the_unit_is_that_in_which_the_durations_match(frame, unit, begin, columns):
    own = dated(
        frame, unit, begin.tz_convert("+01:00") if getattr(begin, "tz", None) else begin
    ).drop(columns=columns)
    own.to_csv("plan.csv")
    assert is_the_plan("plan.csv")
    assert is_the_plan(own)


def test_dates_count_from_the_begin_which_real_lines_need(frame):
    assert bhfsp.verify(LINE, dated(frame), begin="2026-03-02 07:50").makespan == 38
    assert bhfsp.verify(LINE, dated(frame), begin="07:50").makespan == 38
    line = bhfsp.Instance(LINE.times, LINE.machines, release=[0, 0, 0, 0, 1])
    with pytest.raises(bhfsp.InputError, match="--begin"):
        bhfsp.verify(line, dated(frame))
    assert not bhfsp.verify(line, dated(frame), begin=MONDAY).feasible
    assert not bhfsp.verify(LINE, dated(frame), unit="hours").feasible


def test_times_of_day_past_midnight(frame):
    own = dated(frame, begin=pd.Timestamp("2026-03-02 23:50"))
    own = own.assign(
        **{key: own[key].dt.strftime("%H:%M") for key in ("start", "end", "departure")}
    )
    assert is_the_plan(own, begin="23:50")


def test_an_end_is_the_departure_only_if_all_are(frame):
    held = frame.drop(columns="departure").assign(end=frame.departure)
    assert is_the_plan(held)
    assert is_the_plan(held.assign(duration=frame.end - frame.start))
    mixed = held.assign(end=frame.end.where(frame.job != 2, frame.departure))
    assert not bhfsp.verify(LINE, mixed).feasible
    assert not bhfsp.verify(LINE, held.assign(end=held.end + (held.index == 2))).feasible


def test_no_column_is_dropped_in_silence(frame):
    booked = frame.drop(columns="machine").assign(
        Anywhere=[f"{LINE.stage_names[s - 1]} 1" for s in frame.stage]
    )
    assert not bhfsp.verify(LINE, booked).feasible
    assert not bhfsp.verify(LINE, frame.assign(Dauer=1).drop(columns="end")).feasible
    assert "does not agree" in bhfsp.verify(LINE, frame.assign(duration=1)).notes[0]
    notes = bhfsp.verify(LINE, frame.rename(columns={"machine": "Bay"})).notes
    assert "'Bay'; if one holds the machines" in notes[0]


@pytest.mark.parametrize(
    "label", ["S{}-M{}", "Stage {} Machine {}", "M{}.{}", "{2} #{1}", "{3}{1}"]
)
def test_a_stage_is_told_by_its_machine(frame, label):
    pairs = zip(frame.stage, frame.machine, strict=True)
    names = [label.format(s, m, LINE.stage_names[s - 1], "xyz"[s - 1]) for s, m in pairs]
    assert is_the_plan(frame.drop(columns="stage").assign(machine=names))


def test_plotlys_records_either_way_round(frame):
    jobs = [LINE.job_names[job - 1] for job in frame.job]
    machines = [f"{LINE.stage_names[op.stage - 1]}-{op.machine}" for op in PLAN]
    own = dated(frame).astype(str)
    for task, resource in (jobs, machines), (machines, jobs):
        table = pd.DataFrame(
            {"Task": task, "Start": own.start, "Finish": own.end, "Resource": resource}
        )
        assert is_the_plan(table.to_dict("records"))


def test_pyjobshops_own_objects():
    @dataclass
    class Task:
        mode: int
        resources: list
        start: int
        end: int

    tasks = [
        Task(0, [(0, 2, 3)[op.stage - 1] + op.machine - 1], op.start, op.departure)
        for op in sorted(PLAN)
    ]
    assert is_the_plan(SimpleNamespace(best=SimpleNamespace(tasks=tasks)))


def test_a_matrix_of_starts(frame):
    starts = frame.pivot(index="job", columns="stage", values="start")
    named = starts.set_axis(LINE.job_names).set_axis(LINE.stage_names, axis=1)
    texts = (
        json.dumps(starts.values.tolist()),
        starts.T.to_csv(index=False, header=False, sep=" "),
        named[::-1].to_csv(),
    )
    for text in texts:
        Path("plan.txt").write_text(text)
        assert bhfsp.verify(LINE, "plan.txt").schedule.start.sum() == PLAN.start.sum()
        assert bhfsp.verify(LINE, "plan.txt").feasible
    assert bhfsp.verify(LINE, starts.values).feasible
    Path("plan.txt").write_text("2\n1\n")
    assert "sequence" in bhfsp.verify(bhfsp.Instance([[1], [1]], [1]), "plan.txt").notes[0]


@pytest.mark.parametrize(
    ("columns", "missing"),
    [("start", "start"), ("job", "job"), (["stage", "machine"], "stage or machine")],
)
def test_a_header_error_names_what_is_missing(frame, columns, missing):
    for source in (own := frame.drop(columns=columns)), own.to_dict("records"):
        with pytest.raises(bhfsp.InputError, match=f"no column for the {missing};"):
            bhfsp.verify(LINE, source)


def test_a_spreadsheets_numbers_for_dates(frame):
    times = {key: (46083 + (480 + frame[key]) / 1440).round(9) for key in ("start", "end")}
    assert is_the_plan(frame.drop(columns="departure").assign(**times))


@pytest.mark.parametrize("heading", ["Station", "machine_idx", "assigned_machine", "Maschinen-Nr"])
def test_a_double_booking_under_any_heading(frame, heading):
    assert is_the_plan(frame.rename(columns={"machine": heading}))
    assert not bhfsp.verify(
        LINE, frame.assign(machine=1).rename(columns={"machine": heading})
    ).feasible


def test_one_operator_at_each_stage_is_no_machine(frame):
    people = [("Ann", "Bo", "Cy")[stage - 1] for stage in frame.stage]
    report = bhfsp.verify(LINE, frame.drop(columns="machine").assign(resource=people))
    assert report.feasible
    assert "not checked: 'resource'" in "".join(report.notes)


def test_what_only_looks_like_a_field_changes_no_verdict(frame):
    assert is_the_plan(frame.assign(Length=1200, time=0.3, idle=2, duration="n/a"))
    assert is_the_plan(
        frame.rename(columns={"stage": "Operation"}).assign(Operation=10 * frame.stage)
    )
    own = dated(frame, begin=pd.Timestamp("2026-03-02 23:50"))
    parts = {"Start date": own.start.dt.date, "Start time": own.start.dt.time}
    assert is_the_plan(frame[["job", "stage", "machine"]].assign(**parts))
