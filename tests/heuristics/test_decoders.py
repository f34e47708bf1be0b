import os
import random
import subprocess
import sys

import numpy as np
import pytest
from oracles import forward, forward_makespan, mirror, tiny_instance
from tasks import task_of

import bhfsp
from bhfsp.heuristics.decoders.pricer import makespan_of, play, price, propose
from bhfsp.heuristics.decoders.pricers import Pricers


@pytest.mark.parametrize(
    ("name", "makespans"), [("example:6x2", [10, 11]), ("example:4x3", [12, 10])]
)
def test_worked_examples(name, makespans):
    instance = bhfsp.read(name)
    jobs = range(1, instance.num_jobs + 1)
    assert [
        bhfsp.decode(instance, jobs, way).makespan for way in ("forward", "backward")
    ] == makespans


@pytest.mark.parametrize("seed", range(60))
def test_decoding_equals_its_twin(seed):
    instance = tiny_instance(seed, 9) if seed % 6 else bhfsp.generate(40, 3, [12, 3, 30], seed=seed)
    jobs = random.Random(seed).sample(range(1, instance.num_jobs + 1), instance.num_jobs)
    assert [list(op) for op in bhfsp.decode(instance, jobs)] == sorted(forward(instance, jobs))
    backward = bhfsp.decode(instance, jobs, "backward")
    assert backward.makespan == forward_makespan(mirror(instance), jobs[::-1])


@pytest.mark.parametrize("jobs", [5, 33, 70, 140, 600])
@pytest.mark.parametrize("max_time", [3, 10**5, 10**11])
def test_each_lane_prices_its_own_move(jobs, max_time):
    rng, instance = (
        random.Random(jobs),
        bhfsp.generate(jobs, 3, [2, 3, 1], min_time=0, max_time=max_time),
    )
    pricers = Pricers(task_of(instance))
    pricer, sequence = pricers.in_order(), np.arange(jobs)
    for _ in range(6):
        rng.shuffle(sequence[rng.randrange(jobs) :])
        length, count = rng.randint(1, jobs), rng.randint(1, pricer.lanes)
        expected = []
        for lane in range(count):
            propose(pricer, lane, sequence, *rng.choices(range(length), k=2), rng.random() < 0.5)
            play(pricer, lane, moved := sequence[:length].copy())
            expected.append(forward_makespan(instance, moved + 1))
        assert price.bind(pricer, sequence, length, count, min(expected) + 1)()
        assert pricer.makespans[:count].tolist() == expected
        assert makespan_of.bind(pricer, sequence, length)() == forward_makespan(
            instance, sequence[:length] + 1
        )


@pytest.mark.long
def test_a_cpu_without_wide_vectors_gives_the_same_result(tmp_path):
    code = (
        "import bhfsp;"
        "print(list(bhfsp.solve(bhfsp.read('paper:43'), 'vig', iterations=20).schedule))"
    )
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    generic.pop("NUMBA_CPU_FEATURES", None)
    ran = subprocess.run([sys.executable, "-c", code], env=generic, capture_output=True, text=True)
    here = bhfsp.solve(bhfsp.read("paper:43"), "vig", iterations=20)
    assert ran.stdout.strip() == str(list(here.schedule))
    assert ran.stderr.count("Compiling VIG") == 1


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        ([1, 2, 3], "lacks job 4"),
        ([1, 1, 2, 3], "repeats job 1"),
        ([1, 2, 3, 5], "has job 5"),
        ([0, 1, 2, 3], "at least 1"),
    ],
)
def test_a_bad_sequence_is_named(sequence, message):
    with pytest.raises(bhfsp.InputError, match=message):
        bhfsp.decode(bhfsp.read("example:4x3"), sequence)
