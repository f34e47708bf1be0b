import json
from pathlib import Path

import pandas as pd
import pytest
from oracles import optimum, tiny_instance
from tasks import task_of

import bhfsp
from bhfsp import Instance

LINE = Instance(
    [[1, 9, 2], [4, 1, 2], [4, 1, 2], [3, 3, 3]],
    [2, 1, 2],
    job_names=["A", "B", "B", "C"],
    stage_names=["Cut", "Weld", "Cut"],
)


def operations(instance=LINE, **changes):
    """A decoded schedule as records. A change is a function of the record, or None to drop."""
    records = [op._asdict() for op in bhfsp.decode(instance, range(1, instance.num_jobs + 1))]
    changed = [
        record | {key: how and how(record) for key, how in changes.items()} for record in records
    ]
    return [
        {key: value for key, value in record.items() if value is not None} for record in changed
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"end": None, "departure": None}, "Departures"),
        ({"machine": None, "end": None, "departure": None}, "No machines"),
        (
            {"job": lambda r: r["job"] - 1, "stage": lambda r: r["stage"] - 1},
            "jobs are numbered from 0",
        ),
        ({"machine": lambda r: r["machine"] - 1}, "machines are numbered from 0"),
        ({"machine": lambda r: r["machine"] + [0, 2, 3][r["stage"] - 1]}, "across the whole shop"),
        ({"machine": lambda r: f"robot {'ab'[r['machine'] - 1]}"}, "machines are given by name"),
        ({"job": lambda r: "abbc"[r["job"] - 1]}, "jobs are given by name"),
        (
            {
                "job": lambda r: "ABBC"[r["job"] - 1],
                "stage": lambda r: LINE.stage_names[r["stage"] - 1],
            },
            "stages are given by name",
        ),
        ({"start": lambda r: r["start"] - 1e-6, "end": None}, "Ends"),
    ],
)
def test_other_peoples_habits(tmp_path, changes, words):
    records = operations(**changes)
    frame = pd.DataFrame(records).rename(columns=str.title)
    frame.to_csv(tmp_path / "s.csv", sep=";", decimal=",", index=False)
    frame.to_excel(tmp_path / "s.xlsx")
    (tmp_path / "s.json").write_text(json.dumps(records))
    for source in records, frame, *tmp_path.iterdir():
        report = bhfsp.verify(LINE, source)
        assert (report.violations, report.makespan) == ((), 19)
        assert words in " ".join(report.notes)


def test_the_tolerance_can_be_set():
    rough = operations(end=lambda r: r["end"] + 0.004)
    assert not bhfsp.verify(LINE, rough).feasible
    assert bhfsp.verify(LINE, rough, tolerance=0.01).makespan == 19


@pytest.mark.parametrize("seed", range(40))
def test_starts_alone_are_enough(seed):
    plain = tiny_instance(seed, 8)
    buffers = [(seed >> stage) % 3 for stage in range(plain.num_stages - 1)]
    instance = Instance(plain.times, plain.machines, buffers=buffers)
    for dropped in {}, {"machine": None}:
        assert bhfsp.verify(
            instance, operations(instance, end=None, departure=None, **dropped)
        ).feasible


def test_a_feasible_schedule_gets_its_figures():
    report = bhfsp.verify(Instance([[1, 9], [1, 2]], [1, 1]), [1, 2], makespan=12)
    assert (report.lower_bound, report.gap) == (12, 0)
    assert [(s.working, s.blocked, s.idle) for s in report.stages] == [(2, 8, 2), (11, 0, 1)]


@pytest.mark.parametrize("with_machines", [True, False])
def test_a_schedule_that_needs_buffers_is_told_so(with_machines):
    times = [[1, 9]] * 4 + [[33, 1]]
    dropped = {"departure": None} | ({} if with_machines else {"machine": None})
    records = operations(Instance(times, [1, 1], buffers=[3]), **dropped)
    for places, feasible in (0, False), (1, False), (3, True):
        report = bhfsp.verify(Instance(times, [1, 1], buffers=[places]), records)
        assert (report.feasible, report.blocking_only) == (feasible, not feasible)
    records[1]["start"], records[1]["end"] = 5, 14
    assert not bhfsp.verify(Instance(times, [1, 1]), records).blocking_only


@pytest.mark.parametrize(("claim", "status"), [(12, 0), (10, 0), (11, 1)])
def test_a_sequence_is_checked_under_both_decoders(cli, claim, status):
    Path("order.txt").write_text("0 1 2 3\n")
    for source in "--sequence 1,2,3,4", "order.txt":
        ran = cli(f"verify example:4x3 {source} --makespan {claim}")
        assert ran.status == status
        assert "12 forward and 10 backward" in ran.err


@pytest.mark.parametrize(("places", "makespan"), [(0, 62), (1, 53), (2, 44), (3, 38), (1000, 38)])
def test_buffers_keep_the_users_stages(cli, places, makespan):
    Path("line.txt").write_text("5 2\n1 1\n" + "1 9\n" * 4 + "33 1\n")
    document = cli(f"solve line.txt --buffers {places} --json -o r.csv").json
    assert (document["makespan"], document["status"]) == (makespan, "optimal")
    assert {op["stage"] for op in document["operations"]} == {1, 2}
    assert any(op.get("buffer_wait") for op in document["operations"]) == bool(places)
    assert cli(f"verify line.txt r.csv --buffers {places}").status == 0
    assert cli(f"solve line.txt --buffers {places} --start r.csv").status == 0
    assert ("only by blocking" in cli("verify line.txt r.csv").out) == bool(places)


@pytest.mark.parametrize("seed", range(10))
def test_a_buffer_is_a_stage_of_zero_times(seed):
    plain = bhfsp.generate(6, 2, [1 + seed % 2, 1], seed=seed, min_time=0, max_time=9)
    staged = Instance([[a, 0, b] for a, b in plain.times.tolist()], [plain.machines[0], 1, 1])
    buffered = Instance(plain.times, plain.machines, buffers=[1])
    assert bhfsp.solve(buffered, "exact").makespan == optimum(staged)


@pytest.mark.long
def test_vast_buffers_stay_on_the_vector_path():
    from bhfsp.heuristics.search.tournament import Search

    instance = Instance(bhfsp.generate(200, 3).times, [2, 2, 2], buffers=[999, 999])
    assert Search(task_of(instance)).pricers.vector
    assert bhfsp.verify(instance, bhfsp.solve(instance, iterations=20)).feasible
