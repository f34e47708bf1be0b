import signal
import subprocess
import sys
import threading
import time

import pytest

import bhfsp
from bhfsp import dispatch
from bhfsp.instances.problem import Problem
from bhfsp.instances.timetable import Timetable
from bhfsp.methods import RIVALS
from bhfsp.solving.task import Outcome


@pytest.mark.parametrize("method", ["vig", "search", "auto", "exact", "embo"])
def test_ctrl_c_keeps_the_best_and_stops_all_threads(method):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    instance, threads = bhfsp.generate(60, 6, 3), threading.active_count()

    def interrupt(point):
        if point.makespan and not seen:
            seen.append(point.makespan)
            signal.raise_signal(signal.SIGINT)

    seen = []
    result = bhfsp.solve(instance, method, time_limit=3600, threads=2, on_progress=interrupt)
    assert result.interrupted
    assert result.makespan <= seen[0]
    assert threading.active_count() <= threads
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no Ctrl-C to a single process")
@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_ctrl_c_keeps_a_milps_incumbent(solver):
    code = (
        "import bhfsp, bhfsp.milp_method, signal; signal.signal(2, signal.default_int_handler);"
        "print(flush=True);"
        "instance = bhfsp.generate(14, 1, 3);"
        f"r = bhfsp.solve(instance, 'milp', formulation='paper', solver='{solver}');"
        "print(r.interrupted, r.status)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        try:
            child.stdout.readline()
            time.sleep(5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0].strip() == "True feasible"
        finally:
            child.kill()


def test_an_infeasible_schedule_never_gets_out(monkeypatch):
    instance = bhfsp.read("example:4x3")
    broken = Timetable.from_starts(Problem.of(instance), 0 * instance.ticks, 0 * instance.ticks)
    monkeypatch.setattr(dispatch, "load_method", lambda *_: lambda *_: Outcome(broken))
    with pytest.raises(RuntimeError, match="a bug in auto: job 1 at stage 1"):
        bhfsp.solve(instance)


@pytest.mark.parametrize("method", ["auto", "exact", "search", "vig", "neh", "mme", *RIVALS])
def test_a_spent_budget_still_gives_a_schedule(method):
    assert len(bhfsp.solve(bhfsp.generate(300, 4), method, time_limit=1e-9).schedule) == 1200
