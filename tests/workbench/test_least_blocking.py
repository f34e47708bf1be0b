import itertools
import random
from pathlib import Path

import pytest
from plant_oracles import tiny_plant

import bhfsp


def blocked(schedule):
    return sum(op.departure - op.end for op in schedule)


def test_a_batch_does_not_sit_in_the_kettle(cli):
    brew = Path(__file__).parents[1] / "files/cases/brew.csv"
    usual, delayed = (
        cli(f"solve --method exact --json {more}", brew).json for more in ("", "--least-blocking")
    )
    assert (delayed["makespan"], delayed["status"]) == (usual["makespan"], "optimal")
    kettle = [
        [op["departure"] - op["end"] for op in own["operations"] if op["stage"] == 1]
        for own in (usual, delayed)
    ]
    assert (sum(kettle[0]) > 0, sum(kettle[1])) == (True, 0)


@pytest.mark.parametrize("most", [0, 10_000])
@pytest.mark.parametrize("seed", range(40))
def test_the_value_stays_and_nothing_gets_worse(seed, most, monkeypatch):
    monkeypatch.setattr("bhfsp.least_blocking.MOST_FOR_THE_PROGRAM", most)
    keywords, objective = tiny_plant(seed, 5)
    line = bhfsp.Instance(**keywords)
    results = [
        bhfsp.solve(line, "neh", objective=objective, least_blocking=own) for own in (False, True)
    ]
    before, after = (bhfsp.verify(line, result) for result in results)
    assert (after.feasible, after.value, after.makespan) == (True, before.value, before.makespan)
    assert after.late_jobs == before.late_jobs
    assert blocked(after.schedule) <= blocked(before.schedule) + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_no_other_delays_block_less(seed):
    """Against all whole starts of a flow shop with the same order."""
    draw = random.Random(seed)
    line = bhfsp.Instance([[draw.randint(1, 5) for _ in range(3)] for _ in range(4)], [1, 1, 1])
    result = bhfsp.solve(line, "neh", least_blocking=True)
    order = sorted((op.start, op.job) for op in result.schedule if op.stage == 1)
    least = {(0, 0, 0): 0}  # by the moments at which the machines fall free
    for a, b, c in (line.times[job - 1].tolist() for _, job in order):
        before, least = least, {}
        for x, y, z in itertools.combinations(range(result.makespan - c + 1), 3):
            costs = [
                cost
                for free, cost in before.items()
                if x >= free[0] and y >= free[1] and z >= free[2]
            ]
            if costs and y >= x + a and z >= y + b:
                least[y, z, z + c] = min(least.get((y, z, z + c), 999), min(costs) + z - x - a - b)
    assert blocked(result.schedule) == min(least.values())
