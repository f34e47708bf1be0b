from pathlib import Path

import pytest

import bhfsp
from bhfsp.studies.progress import TimeLeft
from bhfsp.studies.runs import Record, Run
from bhfsp.studies.what_if.changes import changes_to
from bhfsp.studies.what_if.gains import _row

BREW = Path(__file__).parents[1] / "files/cases/brew.csv"


@pytest.mark.long
def test_the_gains_are_those_of_solving_each_line(cli):
    document = cli("whatif --json --workers 1 -o out", BREW).json
    line = bhfsp.read(BREW)

    def optimum(machines=line.machines, buffers=None):
        return bhfsp.solve(bhfsp.Instance(line.times, machines, buffers=buffers), "exact").makespan

    others = {
        ("machine", 1): optimum([2, 2, 1]),
        ("machine", 2): optimum([1, 3, 1]),
        ("machine", 3): optimum([1, 2, 2]),
        ("buffer", 1): optimum(buffers=[1, 0]),
        ("buffer", 2): optimum(buffers=[0, 1]),
    }
    gains = {(row["kind"], row["stage"]): row["gain"] for row in document["changes"]}
    assert gains == {key: optimum() - value for key, value in others.items()}
    assert list(gains.values()) == sorted(gains.values(), reverse=True)
    assert all(row["proven"] for row in document["changes"])
    assert Path("out/whatif.png").read_bytes().startswith(b"\x89PNG")
    again = cli("whatif -o out", BREW)
    assert ("8 are stored" in again.err, "a machine at Tank" in again.out) == (True, True)


def test_a_gain_is_proven_only_by_the_bounds():
    [change, *_] = changes_to(bhfsp.read(BREW))
    row = _row(change, Record("feasible", lower_bound=80, value=90), value=100, bound=95)
    assert (row["gain"], row["at_least"], row["at_most"], row["proven"]) == (10, 5, 20, False)
    row = _row(change, Record("feasible", lower_bound=80, value=103), value=100, bound=100)
    assert (row["gain"], row["at_least"], row["proven"]) == (0, 0, False)


def test_changes_keep_the_features():
    line = bhfsp.Instance([[[4, 3], 1], [[None, 5], None]], [2, 1], buffers="unlimited", due=[1, 2])
    first, second = changes_to(line)
    assert (first.text, first.instance.times[:, 0].tolist()) == (
        "a machine at stage 1, like M2",
        [[4, 3, 3], [None, 5, 5]],
    )
    assert (second.instance.machines, second.instance.due) == ((2, 2), (1, 2))


def test_the_time_left_goes_by_the_runs_own_seconds():
    line = bhfsp.read(BREW)
    runs = [Run(line, method, seed, 60) for method in ("exact", "vig") for seed in range(11)]
    left = TimeLeft(runs, workers=2)
    left.add(runs[0], Record("optimal", seconds=1))
    left.add(runs[-1], Record("feasible", seconds=60))
    assert round(left.seconds) == (10 * 1 + 10 * 60) / 2
