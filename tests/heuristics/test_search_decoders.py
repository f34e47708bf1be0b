"""Each fast path of the search against its slow twin."""

import ctypes
import random
from dataclasses import replace

import numpy as np
import pytest
from oracles import forward_makespan, mirror, overtaking, overtaking_makespan, tiny_instance
from tasks import schedule_of, task_of

import bhfsp
from bhfsp.heuristics.decoders.flow_shop import FlowShop
from bhfsp.heuristics.decoders.in_order import InOrder
from bhfsp.heuristics.decoders.overtaking import BiasedOvertaking, Overtaking
from bhfsp.heuristics.decoders.pricer import play, price, propose
from bhfsp.heuristics.decoders.pricers import Pricers
from bhfsp.heuristics.decoders.views import View
from bhfsp.heuristics.search.exchanges import new_cuts
from bhfsp.heuristics.search.profile import Profile
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.walk import CURRENT
from bhfsp.heuristics.search.walker import Walker
from bhfsp.instances.problem import Problem
from bhfsp.jit import compile_traced
from bhfsp.jit.rng import new_rng
from bhfsp.jit.target import CHECKED
from bhfsp.solving.budget import Budget


def walker_at_random_start(instance, view, vector=True, budget=None):
    sequence = np.random.default_rng(0).permutation(instance.num_jobs)
    task = task_of(instance, vectors=vector)
    task = replace(task, budget=budget or task.budget)
    profile = Profile(task.problem, int(instance.ticks.sum()))
    walker = Walker(Pricers(task), profile, view, new_rng(1))
    walker.go_to(Solution(0, view, sequence))
    return walker


def twin_makespan(walker, sequence):
    problem = walker.pricers.problem.seen_from(walker.view.mirrored)
    instance = bhfsp.Instance(problem.times, problem.machines)
    if walker.decoder.keeps_order:
        return forward_makespan(instance, sequence + 1)
    bias = walker.biases.current if walker.decoder.has_biases else 0 * instance.ticks
    return overtaking_makespan(instance, sequence, bias)


@pytest.mark.parametrize("seed", range(60))
def test_scalar_overtaking_equals_its_twin(seed):
    instance, rng = tiny_instance(seed, 12, 5), np.random.default_rng(seed)
    sequence, bias = (
        rng.permutation(instance.num_jobs),
        rng.integers(0, 1 + seed % 7, instance.ticks.shape),
    )
    bias[:, -1] = 0
    ahead, mirrored = (
        schedule_of(
            instance, Overtaking.timetable(Budget(), Problem.of(instance), sequence, m, bias)
        )
        for m in (False, True)
    )
    assert {(op.job - 1, op.stage - 1): op.start for op in ahead} == overtaking(
        instance, sequence, bias
    )
    assert mirrored.makespan <= overtaking_makespan(mirror(instance), sequence, bias)
    assert bhfsp.verify(instance, ahead).feasible
    assert bhfsp.verify(instance, mirrored).feasible


@pytest.mark.parametrize("vector", [True, False])
@pytest.mark.parametrize(
    ("jobs", "max_time"), [(4, 2), (30, 3), (31, 10**5), (70, 5), (20, 10**11), (530, 4)]
)
def test_each_overtaking_lane_prices_its_own_move(jobs, max_time, vector):
    instance, rng = (
        bhfsp.generate(jobs, 4, [3, 1, 4, 2], min_time=0, max_time=max_time),
        random.Random(1),
    )
    walker = walker_at_random_start(instance, View(Overtaking, False), vector)
    pricer, sequence = walker.pricer, walker.walk.sequence
    for _ in range(3):
        expected = []
        for lane in range(pricer.lanes):
            propose(pricer, lane, sequence, *rng.choices(range(jobs), k=2), rng.random() < 0.5)
            play(pricer, lane, moved := sequence.copy())
            expected.append(twin_makespan(walker, moved))
        assert price.bind(pricer, sequence, jobs, pricer.lanes, 10**15)()
        assert pricer.makespans[: pricer.lanes].tolist() == expected
        play(pricer, 0, sequence)


@pytest.mark.parametrize("max_time", [3, 99, 10**6, 10**11])
@pytest.mark.parametrize(
    ("jobs", "machines", "view"),
    [
        (5, [2, 2, 2], View(BiasedOvertaking, False)),
        (12, [2, 3, 1, 2], View(BiasedOvertaking, False)),
        (40, [3, 3, 2], View(BiasedOvertaking, True)),
        (40, [2, 1, 3], View(InOrder, True)),
        (280, [2, 1], View(InOrder, False)),
        (2, [1, 1], View(FlowShop, False)),
        (9, [1, 1, 1], View(FlowShop, True)),
        (150, [1, 1, 1, 1], View(FlowShop, False)),
        (700, [1, 1], View(FlowShop, False)),
    ],
)
@pytest.mark.compiles
def test_a_walk_knows_its_true_makespan(jobs, machines, view, max_time):
    instance = bhfsp.generate(jobs, len(machines), machines, min_time=0, max_time=max_time)
    walker, seen = walker_at_random_start(instance, view), set()
    for _ in range(60 if jobs > 12 else 1500):
        walker.anneal(0, walker.profile.temperature, 3)
        assert walker.walk.facts[CURRENT] == twin_makespan(walker, walker.walk.sequence)
        assert sorted(walker.walk.sequence) == list(range(jobs))
        seen.add(tuple(walker.walk.sequence))
    assert len(seen) > 1 or jobs == 2


@pytest.mark.parametrize("decoder", [InOrder, Overtaking])
@pytest.mark.parametrize("jobs", [20, 45, 150])
def test_a_beam_keeps_the_end_and_beats_a_random_order(decoder, jobs):
    walker = walker_at_random_start(bhfsp.generate(jobs, 3, [2, 3, 2]), View(decoder, False))
    base = walker.walk.sequence.copy()
    walker.equip_beam()
    walker.begin_afresh(base)
    built = walker.beam(base, jobs - 2, 30, np.zeros(jobs))
    assert sorted(built) == list(range(jobs))
    assert built[-2:].tolist() == base[-2:].tolist()
    assert walker.best().makespan == twin_makespan(walker, built) <= twin_makespan(walker, base)


@pytest.mark.parametrize("parts", [1, 2, 3])
@pytest.mark.parametrize("jobs", [3, 45, 150])
def test_a_paced_beam_keeps_to_its_allowance_and_repeats(jobs, parts):
    instance, built = bhfsp.generate(jobs, 3, [2, 3, 2]), []
    for _ in range(2):
        budget = Budget(iterations=10**6, threads=3)
        walker = walker_at_random_start(instance, View(Overtaking, False), budget=budget)
        base = walker.walk.sequence.copy()
        walker.equip_beam()
        walker.begin_afresh(base)
        walker.paced_beam(base, jobs - 1, np.zeros(jobs), 50_000, parts)
        built.append(walker.best().sequence)
    assert sorted(built[0]) == list(range(jobs))
    assert built[0].tolist() == built[1].tolist()
    assert walker.best().makespan == twin_makespan(walker, built[0]) <= twin_makespan(walker, base)
    assert 40_000 * (jobs > 3) < walker.effort <= 50_000


@pytest.mark.parametrize("parts", [1, 2])
def test_a_stopped_beam_still_gives_a_sequence(parts):
    instance, budget = bhfsp.generate(200, 3, 2), Budget(iterations=10**6, threads=2)
    walker = walker_at_random_start(instance, View(InOrder, False), budget=budget)
    walker.equip_beam()
    walker.begin_afresh(base := walker.walk.sequence.copy())

    def stop_halfway(batches):
        walker.pricers.stop[0] = batches > 20_000
        return batches

    budget.effort = stop_halfway
    walker.paced_beam(base, 195, np.zeros(200), 40_000, parts)
    assert 20_000 < walker.effort < 25_000
    assert sorted(walker.best().sequence) == list(range(200))
    assert walker.best().makespan == twin_makespan(walker, walker.best().sequence)


@pytest.mark.parametrize(("own", "other"), [(1, 0), (1, 1), (2, 1), (7, 0)])
def test_estimates_of_distant_exchanges_are_exact_on_two_stages(own, other):
    """There a job's effect ends at the next one, so two changes that lie apart add up."""
    walker = walker_at_random_start(bhfsp.generate(70, 2, 1), View(FlowShop, False))
    cuts, sequence, position = new_cuts(walker.pricers, walker.decoder), walker.walk.sequence, 30

    def run(address, *arguments):
        words = []
        for each in arguments:  # in the checked mode, an array's end follows its address
            is_array = isinstance(each, np.ndarray)
            words += np.lib.array_utils.byte_bounds(each)[: 1 + CHECKED] if is_array else [each]
        return ctypes.CFUNCTYPE(*[ctypes.c_int64] * (len(words) + 1))(address)(*words)

    run(cuts.survey, walker.pricer.code.table, sequence, cuts.columns, 0, 0, 70, 70)
    facts = position, own, other, int(walker.walk.facts[CURRENT])
    least = run(cuts.estimate, cuts.columns, 0, 70, *facts, cuts.estimates)
    assert least == cuts.estimates[:71].min()
    for cut in *range(position - other), *range(position + own + 1, 71 - other):
        (a, m), (b, n) = sorted([(position, own), (cut, other)])
        blocks = np.split(sequence, [a, a + m, b, b + n])
        changed = np.concatenate([blocks[index] for index in (0, 3, 2, 1, 4)])
        assert cuts.estimates[cut] == twin_makespan(walker, changed)


@pytest.mark.parametrize(("jobs", "max_time"), [(29, 99), (93, 99), (45, 10**5), (21, 10**11)])
def test_a_flow_shops_search_is_the_same_with_any_registers(jobs, max_time, monkeypatch):
    def search(bits):
        monkeypatch.setattr("bhfsp.heuristics.decoders.flow_shop.register_bits", lambda: bits)
        monkeypatch.setattr(
            "bhfsp.heuristics.decoders.pricers.compile_traced",
            lambda trace, key, *rest: compile_traced(trace, f"{key} in {bits} bits", *rest),
        )
        instance = bhfsp.generate(jobs, 3, 1, max_time=max_time)
        return list(bhfsp.solve(instance, "search", iterations=20, threads=1).schedule)

    assert search(256) == search(512)
