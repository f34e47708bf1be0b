"""Every proof and bound for real lines against CP-SAT."""

import math
import random

import pytest
from plant_oracles import plant_optimum, tiny_instance_of
from tasks import schedule_of, task_of
from trees import CASES

import bhfsp
from bhfsp.milp.formulations import solve_formulation
from bhfsp.proof.load import load_bound
from bhfsp.proof.moves.search import MoveSearch
from bhfsp.proof.pairs import pair_bound


def checked_value(instance, task, timetable, milp=False):
    objective = task.problem.objective.name
    report = bhfsp.verify(
        instance, schedule_of(instance, timetable), objective=objective, milp=milp
    )
    assert report.violations == ()
    return report.value


def by_moves(instance, objective, incumbent=None, memory=10**8):
    """Each bound on the way must hold too."""
    task, bounds = task_of(instance, incumbent, objective=objective), []
    search = MoveSearch(task, memory)
    while not search.is_spent:
        search.advance(6000)
        bounds.append(task.standing.bound.ticks)
    assert checked_value(instance, task, search.timetable) == task.standing.incumbent == max(bounds)
    return task.standing.incumbent


def assert_all_agree(instance, keywords, objective, seed):
    best, problem = (
        plant_optimum(keywords, objective),
        task_of(instance, objective=objective).problem,
    )
    assert max(load_bound(problem).ticks, pair_bound(problem).ticks) <= best
    assert by_moves(instance, objective) == best
    assert by_moves(instance, objective, best + 1 + seed % 3) == best
    return best


@pytest.mark.parametrize("seed", range(CASES))
def test_moves_and_bounds(seed):
    assert_all_agree(*tiny_instance_of(seed, 4 + (seed % 4 == 0)), seed)


@pytest.mark.parametrize("seed", range(CASES // 4))
def test_exact(seed):
    instance, keywords, objective = tiny_instance_of(seed)
    result = bhfsp.solve(instance, "exact", objective=objective, threads=1 + seed % 2)
    assert (result.status, result.value) == ("optimal", plant_optimum(keywords, objective))


@pytest.mark.parametrize("seed", range(CASES))
def test_leaps(seed):
    """Half zeros on single machines, where a job may pass another in an instant."""
    rng = random.Random(seed)
    jobs, stages = rng.randint(2, 4), rng.randint(4, 5)
    keywords = {
        "times": [[rng.choice([0, 0, 0, 2, 3, 5]) for _ in range(stages)] for _ in range(jobs)],
        "machines": [1] * stages,
        "release": [rng.randint(0, 3) for _ in range(jobs)],
        "downtime": [
            [rng.randint(1, stages), 1, since, since + 2] for since in range(seed % 3, 9, 4)
        ],
    }
    if seed % 2:
        matrix = [[rng.choice([0, 0, 0, 1]) for _ in range(jobs)] for _ in range(jobs)]
        keywords["setups"] = [rng.choice([matrix, None]) for _ in range(stages)]
    if seed % 3 == 0:
        keywords["buffers"] = [rng.choice([0, 0, 1, "unlimited"]) for _ in range(stages - 1)]
        for row in keywords["times"]:
            row[rng.randrange(stages)] = rng.choice([None, 0])
    objective = rng.choice(["makespan", "flow_time"])
    assert_all_agree(bhfsp.Instance(**keywords), keywords, objective, seed)


def test_a_leap_may_have_to_wait_for_a_setup():
    keywords = {"times": [[0, 5, 5, 0], [5, 0, 0, 5]], "machines": [1] * 4}
    keywords["first_setups"] = [None, None, [6, 6], None]
    assert assert_all_agree(bhfsp.Instance(**keywords), keywords, "makespan", 0) == 11


@pytest.mark.parametrize("seed", range(CASES // 2))
def test_formulations(seed):
    instance, keywords, objective = tiny_instance_of(seed, 3 + (seed % 4 == 0))
    best, solver = plant_optimum(keywords, objective), ("highs", "gurobi")[seed % 3 == 0]
    for tight, start in (False, None), (True, best + 1 + seed % 5), (True, best):
        task = task_of(instance, start, objective=objective)
        task.standing.proved(load_bound(task.problem))
        timetable = solve_formulation(task, solver, tight)
        assert task.standing.bound.ticks == best
        assert (
            timetable is None
            if start == best
            else checked_value(instance, task, timetable, True) == best
        )


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_pieces_change_nothing(objective, monkeypatch):
    instance = bhfsp.generate(5, 3, 2, features="all", families=3, buffers=[1, 0])
    best = by_moves(instance, objective)
    monkeypatch.setattr("bhfsp.proof.moves.search._LEAST_CAPACITY", 5)
    assert by_moves(instance, objective, best + 30, memory=0) == best


@pytest.mark.compiles
def test_long_times_change_nothing():
    line = bhfsp.generate(5, 3, 2, features="skips")
    times = [[time and time * 10**9 for time in row] for row in line.times.tolist()]
    assert by_moves(bhfsp.Instance(times, line.machines), "flow_time") == 10**9 * by_moves(
        line, "flow_time"
    )


def test_cut_off_it_claims_only_what_it_has_proved():
    instance = bhfsp.generate(7, 3, 2, features="setups")
    cut = bhfsp.solve(instance, "exact", time_limit=0.05)
    assert cut.lower_bound <= bhfsp.solve(instance, "exact", time_limit=math.inf).value <= cut.value
