"""The decoders for real lines: vector code against the scalar kernels, and those against twins."""

import random

import numpy as np
import pytest
from plant_oracles import Line, routing, tiny_instance_of
from tasks import schedule_of, task_of

import bhfsp
from bhfsp.heuristics.decoders.batch import BIAS, BIAS_STAGE
from bhfsp.heuristics.decoders.overtaking import BiasedOvertaking, BiasedSkipping
from bhfsp.heuristics.decoders.pricer import price, propose
from bhfsp.heuristics.decoders.pricers import Pricers
from bhfsp.heuristics.decoders.routing import PinnedRouting, Routing, SetupFlowShop
from bhfsp.heuristics.decoders.scores import score_of
from bhfsp.heuristics.decoders.views import View
from bhfsp.heuristics.search.profile import Profile
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.walk import CURRENT
from bhfsp.heuristics.search.walker import Walker
from bhfsp.jit import new_rng


@pytest.mark.parametrize("seed", range(150))
def test_the_scalar_kernel_equals_its_twin(seed):
    instance, keywords, objective = tiny_instance_of(seed, 7, 4)
    task, rng = task_of(instance, objective=objective), np.random.default_rng(seed)
    problem, sequence = task.problem, rng.permutation(instance.num_jobs)
    pins = rng.integers(0, problem.usable_machines + 1, problem.times.shape) * (seed % 2)
    timetable = Routing.timetable(task.budget, problem, sequence, False, pins)
    assert timetable.rank(problem) == Line(keywords).rank(
        objective, routing(keywords, sequence, pins)
    )
    assert bhfsp.verify(instance, schedule_of(instance, timetable), milp=False).feasible
    if not problem.against_a_mirror:
        backward = Routing.timetable(task.budget, problem, sequence, True, pins[:, ::-1].copy())
        on_mirror = Routing.timetable(
            task.budget, problem.mirror, sequence, False, pins[:, ::-1].copy()
        )
        assert backward.makespan == on_mirror.makespan
        assert bhfsp.verify(instance, schedule_of(instance, backward), milp=False).feasible


def assert_prices_are_true(instance, objective, view, seed):
    task, rng = task_of(instance, objective=objective), np.random.default_rng(seed)
    problem, jobs = task.problem, instance.num_jobs
    walker = Walker(
        Pricers(task), Profile(problem, problem.horizon // (1 + jobs // 40)), view, new_rng(1)
    )
    assert walker.pricers.vector

    def true_score(sequence, bias):
        timetable = Solution(0, view, sequence, bias).timetable(task.budget, problem)
        assert bhfsp.verify(instance, schedule_of(instance, timetable), milp=False).feasible
        return score_of(problem, *timetable.rank(problem))

    largest, pricer = walker.biases.largest, walker.pricer
    bias = rng.integers(0, largest + 1, problem.times.shape) * rng.integers(0, 2, (jobs, 1))
    walker.go_to(Solution(0, view, sequence := rng.permutation(jobs), bias))
    assert walker.best().makespan == true_score(sequence, bias)
    expected = []
    for lane in range(pricer.lanes):
        source, target = rng.integers(0, jobs, 2)
        propose(pricer, lane, sequence, source, target, lane % 2)
        moved, own, stage = sequence.tolist(), bias.copy(), rng.integers(problem.num_stages)
        if lane % 2:
            moved[source], moved[target] = moved[target], moved[source]
        else:
            moved.insert(target, moved.pop(source))
        if largest[stage]:
            own[sequence[source], stage] = rng.integers(largest[stage] + 1)
            pricer.batch[BIAS_STAGE, lane], pricer.batch[BIAS, lane] = (
                stage,
                own[sequence[source], stage],
            )
        expected.append(true_score(np.array(moved), own))
    assert price.bind(pricer, sequence, jobs, pricer.lanes, min(expected) + 1)()
    assert pricer.makespans[: pricer.lanes].tolist() == expected


@pytest.mark.parametrize("seed", range(24))
def test_vector_routing_on_tiny_lines(seed):
    instance, _, objective = tiny_instance_of(seed, 7, 3)
    mirrored = seed % 2 and not task_of(instance, objective=objective).problem.against_a_mirror
    if not task_of(instance, objective=objective).problem.is_plain:
        assert_prices_are_true(instance, objective, View(PinnedRouting, bool(mirrored)), seed)


@pytest.mark.parametrize(
    ("jobs", "families", "longest", "objective"),
    [
        (40, None, 99, "makespan"),
        (70, 15, 400, "tardiness"),
        (300, 20, 20, "flow_time"),
        (20, 3, 10**6, "tardiness"),
        (12, 12, 10**10, "makespan"),
    ],
)
def test_vector_routing_with_each_kind_of_table(jobs, families, longest, objective):
    line = bhfsp.generate(jobs, 2, 2, features="all", families=families, max_time=longest)
    rng = random.Random(jobs)
    downtime = [
        [1, 2, t := rng.randrange(jobs * longest // 3), t + longest // 4] for _ in range(30)
    ]
    keywords = {
        key: getattr(line, key) for key in ("families", "setups", "release", "due", "weights")
    }
    instance = bhfsp.Instance(line.times, line.machines, downtime=downtime, **keywords)
    assert_prices_are_true(instance, objective, View(PinnedRouting, False), jobs)


@pytest.mark.parametrize("decoder", [BiasedOvertaking, BiasedSkipping])
@pytest.mark.parametrize("seed", range(12))
def test_overtaking_with_unlimited_buffers_dates_and_sums(seed, decoder):
    rng, objective = random.Random(seed), ("makespan", "tardiness", "flow_time")[seed % 3]
    features = [
        "due",
        "weights",
        *["release"] * (seed % 2),
        *["skips"] * (decoder is BiasedSkipping),
    ]
    buffers = [rng.choice([0, 1, "unlimited"]) for _ in range(3)] if seed else ["unlimited"] * 3
    machines, longest = [rng.randint(1, 3) for _ in range(4)], rng.choice([3, 99])
    options = {"features": features, "buffers": rng.sample(buffers, 3), "min_time": 0}
    instance = bhfsp.generate(9, 4, machines, seed=seed, max_time=longest, **options)
    assert_prices_are_true(instance, objective, View(decoder, False), seed)
    if not task_of(instance).problem.against_a_mirror:
        task, sequence = task_of(instance), np.arange(9)
        backward = decoder.timetable(task.budget, task.problem, sequence, True)
        on_mirror = decoder.timetable(task.budget, task.problem.mirror, sequence, False)
        assert backward.makespan <= on_mirror.makespan
        assert bhfsp.verify(instance, schedule_of(instance, backward)).feasible


@pytest.mark.parametrize(
    ("jobs", "families", "longest", "buffers"),
    [
        (2, None, 9, None),
        (45, None, 99, "unlimited"),
        (40, 4, 900, None),
        (270, 30, 20, "unlimited"),
        (9, None, 10**7, None),
    ],
)
def test_a_flow_shop_with_setups_is_priced_truly_from_both_ends(jobs, families, longest, buffers):
    options = {"features": "setups", "families": families, "buffers": buffers, "max_time": longest}
    instance = bhfsp.generate(jobs, 3, 1, **options)
    task = task_of(instance)
    profile = Profile(task.problem, task.problem.horizon)
    walker = Walker(Pricers(task), profile, View(SetupFlowShop, False), new_rng(1))
    walker.go_to(walker.shuffled())
    seen = set()
    for _ in range(200):
        walker.anneal(0, float(longest), 1)
        seen.add(current := int(walker.walk.facts[CURRENT]))
        assert current == bhfsp.decode(instance, walker.walk.sequence + 1).makespan
    assert len(seen) > min(jobs, 20) // 2
