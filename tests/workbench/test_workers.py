"""How many local workers a study gets, and that none outlives it."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import bhfsp
from bhfsp import computer
from bhfsp.studies import runner

SLEEPER = """
import os, pathlib, time

os.getppid = lambda parent=os.getppid(): parent  # as on Windows

def sleep(instance):
    pathlib.Path(f"{os.getpid()}.worker").touch()
    time.sleep(3600)
"""


@pytest.fixture
def four_cores_of_two_threads(monkeypatch, tmp_path):
    monkeypatch.setattr(psutil, "cpu_count", lambda logical=True: 8 if logical else 4)
    monkeypatch.setattr(computer, "_TOPOLOGY", tmp_path)
    monkeypatch.delattr(psutil.Process, "cpu_affinity", raising=False)


@pytest.mark.parametrize(
    ("mask", "by_topology", "by_ratio"), [([0], 1, 1), ([0, 4], 1, 1), ([0, 1, 2, 3], 4, 2)]
)
def test_physical_cores_within_a_mask(
    four_cores_of_two_threads, monkeypatch, tmp_path, mask, by_topology, by_ratio
):
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: mask, raising=False)
    assert (computer.cores(), computer.physical_cores()) == (len(mask), by_ratio)
    for cpu in range(8):
        (folder := tmp_path / f"cpu{cpu}/topology").mkdir(parents=True)
        (folder / "thread_siblings_list").write_text(f"{cpu % 4},{cpu % 4 + 4}")
    assert computer.physical_cores() == by_topology


@pytest.mark.parametrize(
    ("options", "workers"),
    [({"cpu": 1}, 4), ({"time_limit": 1}, 4), ({"iterations": 1}, 8), ({"workers": 7}, 7)],
)
def test_a_timed_run_gets_a_physical_core(
    four_cores_of_two_threads, monkeypatch, tmp_path, options, workers
):
    counts = []

    def run_nothing(runs, count):
        counts.append(count)
        yield from ()

    monkeypatch.setattr(runner, "run_locally", run_nothing)
    bhfsp.study(instances=["paper:1"], output=tmp_path, **options)
    assert counts == [workers]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.long
@pytest.mark.parametrize("is_reaped", [True, False])
def test_a_worker_ends_with_a_killed_study(cli, is_reaped):
    Path("own.py").write_text(SLEEPER)
    command = "-m bhfsp study custom paper:1 --methods own.py:sleep --runs 1 --iterations 1"
    with subprocess.Popen([sys.executable, *command.split()]) as study:
        while not (marks := list(Path().glob("*.worker"))) and study.poll() is None:
            time.sleep(0.05)
        worker = psutil.Process(int(marks[0].stem))
        worker.parent().kill()
        if is_reaped:
            study.wait()
        giving_up = time.monotonic() + 120
        while is_alive(worker) and time.monotonic() < giving_up:
            time.sleep(0.05)
        if survived := is_alive(worker):
            worker.kill()
    assert not survived
