"""The layers on lines too large for the oracle, and when they are cut short."""

import math
import random

import numpy as np
import pytest
from oracles import mirror
from tasks import task_of
from trees import CASES, by_layers, window_of

import bhfsp
from bhfsp.proof.ends.stages import Ends
from bhfsp.proof.layers.ladder import Ladder
from bhfsp.proof.layers.refutation import Refutation
from bhfsp.proof.layers.reserves import make_reserves
from bhfsp.proof.layers.window import Window
from bhfsp.proof.load import load_bound
from bhfsp.solving.budget import Budget
from bhfsp.solving.standing import Bound


def medium_instance(seed):
    rng = random.Random(seed)
    stages, most = rng.randint(2, 5), rng.choice([1, 2, 2, 3])
    machines = [rng.randint(max(most - 1, 1), most) for _ in range(stages)]
    jobs = rng.randint(8, 10) - (most == 3)
    return bhfsp.generate(jobs, stages, machines, seed=seed, max_time=rng.choice([4, 40]))


def without_reserves(monkeypatch):
    def nothing(*arguments):
        reserves = make_reserves(*arguments)
        reserves.waste[:] = 0
        return reserves

    monkeypatch.setattr("bhfsp.proof.layers.refutation.make_reserves", nothing)


@pytest.mark.parametrize("seed", range(CASES // 2))
@pytest.mark.long
def test_the_optimum_survives_what_should_not_matter(seed, monkeypatch):
    instance = medium_instance(seed)
    best, machines = by_layers(instance), instance.machines
    assert best <= bhfsp.solve(instance, "search", iterations=300, threads=1).makespan
    shuffled = random.Random(seed).sample(instance.ticks.tolist(), instance.num_jobs)
    assert by_layers(mirror(bhfsp.Instance(shuffled, machines)), bound=best) == best
    factor = (10**3, 10**9)[seed % 2]
    scaled = bhfsp.Instance(instance.ticks * factor, machines)
    assert by_layers(scaled, bound=best * factor) == best * factor
    Ends(by_ends := task_of(instance)).advance(10**6)
    assert by_ends.standing.bound.ticks <= best
    without_reserves(monkeypatch)
    assert by_layers(instance, bound=best - 1) == best


@pytest.mark.parametrize("seed", range(8))
def test_more_jobs_than_a_vector_has_lanes(seed):
    """Few kinds of jobs keep it small."""
    kinds = bhfsp.generate(2, 3, seed=seed, max_time=9).ticks.tolist()
    instance = bhfsp.Instance([kinds[0]] * (33 + 4 * seed - 3) + [kinds[1]] * 4, [1, 2, 1])
    searched = bhfsp.solve(instance, "search", iterations=999).makespan
    assert by_layers(instance) == by_layers(mirror(instance)) == searched


def test_sets_of_the_most_jobs_stay_in_order():
    """The sum of two such sets overflows."""
    task = task_of(instance := bhfsp.generate(62, 3, 1, seed=1, max_time=50))
    limit = load_bound(task.problem).ticks + 200
    refutation = Refutation(task, window_of(instance), limit, 10**9)
    while min(end.stack[-1].depth for end in refutation.ends) < 3:
        refutation.advance(1)
    for end in refutation.ends:
        assert (np.diff(end.stack[-1].layer.sets) > 0).all()


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("memory", [10**9, 2 * 10**6])
def test_threads_and_pieces_and_lost_links_change_nothing(threads, memory, monkeypatch):
    monkeypatch.setattr("bhfsp.proof.layers.levels._STATES_A_RANGE", 50)
    monkeypatch.setattr("bhfsp.proof.layers.refutation._BRIEF_WORK", 0)
    instance = bhfsp.read("table3:13_3")
    assert by_layers(instance, 240, memory, bound=232 if threads > 1 else 0, threads=threads) == 232


@pytest.mark.parametrize("memory", [0, 3_000, 30_000, 100_000])
def test_too_little_memory_proves_nothing_false(memory):
    task = task_of(instance := bhfsp.read("table3:13_3"))
    ladder = Ladder(task, window_of(instance), memory)
    ladder.advance(3 * 10**7)
    assert task.standing.bound.ticks <= 232 <= (task.standing.incumbent or 232)


@pytest.mark.parametrize("looks", range(1, 90, 4))
def test_a_budget_that_ends_at_any_moment_proves_nothing_false(looks, monkeypatch):
    """The search then goes on, and must have lost nothing."""
    task = task_of(instance := bhfsp.read("table3:8_4"))
    task.standing.proved(Bound(164, "given"))
    ladder, left = Ladder(task, window_of(instance), 10**8), iter(range(looks))
    with monkeypatch.context() as patch:
        patch.setattr(Budget, "remaining", property(lambda _: float(next(left, None) is not None)))
        ladder.advance(math.inf)
    assert task.standing.bound.ticks == 164
    ladder.advance(math.inf)
    assert task.standing.bound.ticks == task.standing.incumbent == 164


def test_a_part_of_the_line_proves_what_the_whole_is_too_large_for():
    task = task_of(bhfsp.read("paper:9"), 545)
    Ladder(task, Window.of(task.problem, 2, 5), 10**9).advance(math.inf)
    assert task.standing.bound == (545, "a part of the line")
