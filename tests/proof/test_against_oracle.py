"""Every proof against CP-SAT."""

import random

import pytest
from oracles import mirror, optimum, tiny_instance
from tasks import task_of
from trees import CASES, by_layers, by_one_tree, window_of

import bhfsp
from bhfsp.instances.problem import Problem
from bhfsp.jit import stop_flag
from bhfsp.milp.formulations import solve_formulation
from bhfsp.proof.ends.opening import Opening
from bhfsp.proof.ends.stages import Ends
from bhfsp.proof.layers.ladder import Ladder
from bhfsp.proof.layers.window import Window
from bhfsp.proof.load import load_bound
from bhfsp.proof.pairs import pair_bound


def bounds(instance):
    """Each on its own, with no schedule to stop it."""
    problem, by_ends = Problem.of(instance), task_of(instance)
    Ends(by_ends).advance(10**6)
    yield from (load_bound(problem), pair_bound(problem), by_ends.standing.bound)
    rng = random.Random(int(instance.ticks.sum()))
    window = Window.of(problem, *sorted(rng.sample(range(problem.num_stages + 1), 2)))
    if window.fits_layers:
        Ladder(by_part := task_of(instance), window, 10**8).advance(10**7)
        assert not (window.is_partial and by_part.standing.incumbent), "a part has no schedule"
        yield by_part.standing.bound


def assert_all_agree(instance, seed):
    best = optimum(instance)
    if window_of(instance).fits_layers:
        assert by_layers(instance) == best
        assert by_layers(mirror(instance), best + 1 + seed % 9, bound=best) == best
    if instance.ticks.size <= 16 or not window_of(instance).fits_layers:
        assert by_one_tree(instance, seed % 2 == 1, threads=1 + seed % 3) == best
    assert max(bound.ticks for bound in bounds(instance)) <= best


@pytest.mark.parametrize("seed", range(CASES // 4))
def test_exact_from_a_poor_start(seed):
    best = optimum(instance := tiny_instance(seed, 6 + seed % 2))
    poor = list(range(1, instance.num_jobs + 1))
    result = bhfsp.solve(instance, "exact", threads=1 + seed % 2, start=poor)
    assert (result.status, result.makespan) == ("optimal", best)


# In case 1717, a job could pass the last stage at one instant but not at the next.
@pytest.mark.parametrize("seed", sorted({*range(CASES), 1717}))
def test_searches_and_bounds(seed):
    assert_all_agree(tiny_instance(seed, 6 + seed % 2), seed)


def test_a_job_that_a_stage_holds_may_be_the_last_to_leave_it():
    times = [[2, 20, 45, 46], [37, 13, 7, 28], [46, 5, 10, 29], [43, 9, 2, 23], [1, 32, 31, 18]]
    assert_all_agree(bhfsp.Instance(times, [3, 3, 2, 2]), 0)


@pytest.mark.parametrize("seed", range(10))
def test_an_opening_that_is_paused_at_every_node_proves_no_more(seed):
    instance, floors = bhfsp.generate(7, 3, 2, seed=seed, max_time=9), []
    for work in 10**7, 1:
        opening, budget = Opening(Problem.of(instance), 2, 4), task_of(instance).budget
        while opening.floor < opening.ceiling and opening.floor <= min(floors, default=10**6):
            opening.plan(budget, stop_flag(), 10**6, work)()
        floors.append(opening.floor)
    assert floors[0] == floors[1]


@pytest.mark.parametrize("seed", range(CASES // 2))
def test_several_stages_that_hold_jobs(seed):
    rng = random.Random(seed)
    machines = [rng.choice([1, 2, 2, 3]) for _ in range(rng.randint(4, 6))]
    most = rng.choice([3, 9, 30])
    instance = bhfsp.generate(rng.randint(4, 6), len(machines), machines, seed=seed, max_time=most)
    assert_all_agree(instance, seed)


@pytest.mark.parametrize("seed", range(CASES // 3))
def test_buffers(seed):
    rng, line = random.Random(seed), tiny_instance(seed, 5, 3)
    buffers = [rng.randint(0, 2) for _ in line.machines[1:]]
    assert_all_agree(bhfsp.Instance(line.times, line.machines, buffers=buffers), seed)


@pytest.mark.parametrize("seed", range(CASES // 4))
def test_formulations(seed):
    instance, solver = (
        tiny_instance(seed, 4 + (seed % 8 == 0), 3),
        ("highs", "gurobi")[seed % 3 == 0],
    )
    best = optimum(instance)
    for tight, start in (False, None), (True, None), (True, best + 1 + seed % 5), (True, best):
        task = task_of(instance, incumbent=start)
        timetable = solve_formulation(task, solver, tight)
        assert task.standing.bound.ticks == best
        assert timetable is None if start == best else timetable.makespan == best
