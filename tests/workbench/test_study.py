import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import pytest

import bhfsp
from bhfsp.studies import local
from bhfsp.studies.protocol import make_protocol
from bhfsp.studies.runs import Run

OWN = """
import os, random, time, bhfsp

def shuffled(instance, seed):
    time.sleep(0.05)
    return random.Random(seed).sample(range(1, instance.num_jobs + 1), instance.num_jobs)

def raising(instance):
    raise ValueError("<b>no</b>")

def cheating(instance):
    return [op._replace(machine=1) for op in bhfsp.solve(instance, "neh").schedule]

def dying(instance):
    os._exit(9)

def dying_once(instance, seed):
    if not os.path.exists(__file__ + ".died"):
        open(__file__ + ".died", "w").close()
        dying(instance)
    return shuffled(instance, seed)
"""


@pytest.fixture
def own(cli):
    Path("own.py").write_text(OWN)


def makespans(document):
    return {
        (run["instance"], run["method"], run["seed"]): run["makespan"] for run in document["runs"]
    }


def stored(folder):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{folder}/runs.sqlite?mode=ro", uri=True)) as store,
    ):
        return store.execute("SELECT rowid, key, seconds FROM runs").fetchall()
    return []


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("calibration", ["settings.csv", "levels.tex", "trends.pdf"]),
        ("decoding", ["makespans.csv", "intervals.png"]),
        ("local-search", ["ranks.tex", "intervals.pdf"]),
        ("comparison", ["makespans.tex", "ranks.csv", "boxes.png", "convergence.png"]),
    ],
)
@pytest.mark.long
def test_each_of_the_papers_studies_writes_its_tables_and_figures(cli, name, files):
    ran = cli(f"study {name} paper:1 paper:2 --runs 1 --iterations 2 --json -o out")
    assert (ran.status, ran.json["complete"]) == (0, True)
    assert all(Path("out", file).stat().st_size for file in files)
    page = Path("out/report.html").read_text("utf-8")
    assert "data:image/png" in page
    assert ("Printed" in page) == (name in ("calibration", "comparison"))


def test_the_papers_comparison_is_21000_runs_for_each_budget():
    protocol = make_protocol(
        "comparison", None, None, True, None, 1, cpu=None, time_limit=None, iterations=None
    )
    assert len({run.key for run in protocol.plan()}) == 2 * 21_000


@pytest.mark.long
def test_failures_are_recorded_and_the_study_goes_on(cli, own):
    methods = "neh,own.py:shuffled,own.py:raising,own.py:cheating,own.py:dying,own.py:dying_once"
    ran = cli(f"study custom paper:1 --methods {methods} --runs 1 --json -o out")
    statuses = [run["status"] for run in ran.json["runs"]]
    assert statuses == ["feasible", "feasible", "crashed", "infeasible", "crashed", "feasible"]
    assert [row[1] for row in ran.json["tables"]["makespans"]["rows"][:3]] == [
        "neh",
        "shuffled",
        "dying_once",
    ]
    assert "&lt;b&gt;no" in Path("out/report.html").read_text("utf-8")


def test_a_function_that_ignores_its_limit_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "GRACE", 0)
    methods = {"sleeper": lambda instance: time.sleep(3600)}
    [run] = bhfsp.study(
        instances=["paper:1"], methods=methods, runs=1, time_limit=0.1, output=tmp_path
    )["runs"]
    assert (run["status"], run["note"]) == ("crashed", "stopped after 1 s")


@pytest.mark.long
def test_protocols_never_mix_and_a_report_needs_no_solving(cli, own):
    command = "study custom paper:1 --methods own.py:shuffled --json -o out"
    assert "0 are stored" in cli(f"{command} --runs 1").err
    assert "1 are stored" in cli(f"{command} --runs 2").err
    assert "0 are stored" in cli(f"{command} --runs 1 --cpu 5").err
    Path("own.py").write_text(OWN + "# edited")
    last = cli(f"{command} --runs 1")
    assert "0 are stored" in last.err
    Path("own.py").unlink()
    assert cli("study custom --report-only --json -o out").json == last.json


def test_another_programs_database_is_left_alone(cli):
    Path("out").mkdir()
    with closing(sqlite3.connect("out/runs.sqlite")) as other:
        other.execute("CREATE TABLE mine (x)")
    assert "other program" in cli("study custom paper:1 -o out").err


STUDY = (
    "study custom paper:1 paper:2 --methods vig,own.py:shuffled --runs 12 --iterations 30 --json"
)


@pytest.mark.long
def test_a_killed_study_resumes_to_the_same_makespans(cli, own):
    with subprocess.Popen([sys.executable, "-m", "bhfsp", *STUDY.split(), "-o", "killed"]) as study:
        while len(stored("killed")) < 5 and study.poll() is None:
            time.sleep(0.01)
        before = stored("killed")
        study.kill()
    resumed = cli(f"{STUDY} -o killed")
    after = stored("killed")
    assert 5 <= len(before) < len(after) == 48
    assert set(before) <= set(after)
    assert makespans(resumed.json) == makespans(cli(f"{STUDY} -o unbroken").json)


@pytest.fixture
def scheduler(tmp_path):
    """A real scheduler and two workers on loopback."""
    from distributed import LocalCluster

    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "local_directory": str(tmp_path),
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster.scheduler_address


@pytest.mark.long
def test_a_cluster_gives_the_same_makespans_though_a_worker_is_killed(cli, own, scheduler):
    remote = cli(f"{STUDY.replace(':shuffled', ':dying_once')} --scheduler {scheduler} -o remote")
    assert Path("own.py.died").exists()
    assert (remote.status, len(stored("remote"))) == (0, 48)
    assert list(makespans(remote.json).values()) == list(
        makespans(cli(f"{STUDY} -o local").json).values()
    )


@pytest.mark.skipif(os.name == "nt", reason="Windows sends no Ctrl-C to a single process")
@pytest.mark.long
def test_ctrl_c_reports_on_the_finished_runs(cli, own):
    code = (
        "import signal, sys, bhfsp.cli; signal.signal(2, signal.default_int_handler);"
        "sys.exit(bhfsp.cli.main())"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code, *STUDY.split(), "-o", "out"], stdout=subprocess.DEVNULL
    ) as study:
        while not stored("out") and study.poll() is None:
            time.sleep(0.01)
        os.kill(study.pid, signal.SIGINT)
    assert study.returncode == 130
    assert "pending" in Path("out/report.html").read_text("utf-8")


def test_a_runs_key_stays_what_existing_stores_hold():
    run = Run(bhfsp.read("example:4x3"), "vig", seed=1, time_limit=0.12, options={"d": 4})
    assert run.key == "68c77c1913d3288f2a0fdf7c5e649b71"
