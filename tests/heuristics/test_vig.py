from itertools import combinations

import numpy as np
import pytest
from oracles import forward_makespan, tiny_instance
from tasks import task_of

import bhfsp
from bhfsp.dispatch import carry_out
from bhfsp.heuristics.decoders.pricers import Pricers
from bhfsp.heuristics.paper.moves import swap_pass


def assert_same_trajectory(instance, **options):
    for iterations in (0, 3, 40):
        tasks = (task_of(instance, vectors=v, iterations=iterations) for v in (True, False))
        vector, scalar = (carry_out(task, instance, "vig", options) for task in tasks)
        assert vector.schedule == scalar.schedule
        assert vector.iterations == iterations


@pytest.mark.parametrize(
    ("total", "bits"), [(2**16 - 1, 16), (2**16, 32), (2**32 - 1, 32), (2**32, 64), (10**15, 64)]
)
@pytest.mark.parametrize("machines", [[1], [1, 1, 1], [3, 2, 4]])
@pytest.mark.parametrize("one_long_job", [False, True])
def test_vector_follows_scalar_at_the_edge_of_each_width(total, bits, machines, one_long_job):
    most = 50 if one_long_job else total // (35 * len(machines))
    times = bhfsp.generate(35, len(machines), min_time=0, max_time=most).ticks.copy()
    times[7, 0] += total - times.sum()
    instance = bhfsp.Instance(times, machines)
    assert Pricers(task_of(instance)).in_order().lanes == 512 // bits
    assert_same_trajectory(instance, alpha=100)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"local_search": "insertion"},
        {"decoding": "forward", "d": 5},
        {"decoding": "backward", "tau": 0},
    ],
)
@pytest.mark.parametrize("name", ["paper:2", "paper:32", "paper:62"])
@pytest.mark.compiles
def test_vector_follows_scalar_with_each_option(name, options):
    assert_same_trajectory(bhfsp.read(name), **options)


@pytest.mark.parametrize("seed", range(15))
def test_vector_follows_scalar_on_odd_instances(seed):
    assert_same_trajectory(tiny_instance(seed))


def test_swap_pass_equals_its_twin():
    instance = bhfsp.generate(37, 3, [2, 3, 2])
    pricers, sequence = Pricers(task_of(instance)), np.arange(37)
    expected = sequence + 1
    best = start = forward_makespan(instance, expected)
    for i, k in combinations(range(37), 2):
        trial = expected.copy()
        trial[[i, k]] = trial[[k, i]]
        if (makespan := forward_makespan(instance, trial)) < best:
            best, expected = makespan, trial
    assert swap_pass.bind(pricers.in_order(), sequence, start)() == best < start
    assert (sequence + 1).tolist() == expected.tolist()


@pytest.mark.parametrize("method", ["neh", "mme"])
def test_constructions_equal_their_twins(method):
    instance = bhfsp.read("paper:22")
    p, left = dict(enumerate(instance.ticks, 1)), list(range(1, 41))
    if method == "neh":
        order = sorted(left, key=lambda job: -p[job].sum())
    else:
        left.remove(first := min(left, key=lambda job: p[job][0]))
        left.remove(last := min(left, key=lambda job: p[job][-1]))
        order = [first]
        while left:
            misfit = {job: abs(p[job][:-1] - p[order[-1]][1:]).sum() for job in left}
            order.append(min(left, key=lambda job: 6 * misfit[job] + 4 * p[job].sum()))
            left.remove(order[-1])
        order.append(last)
    sequence = []
    for job in order:
        trials = ([*sequence[:at], job, *sequence[at:]] for at in range(len(sequence) + 1))
        sequence = min(trials, key=lambda trial: forward_makespan(instance, trial))
    assert bhfsp.solve(instance, method).schedule == bhfsp.decode(instance, sequence)


def test_vig_reaches_the_authors_result():
    assert bhfsp.solve(bhfsp.read("paper:1"), "vig", iterations=20_000).makespan <= 619
