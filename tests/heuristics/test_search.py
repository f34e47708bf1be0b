from itertools import permutations

import numpy as np
import pytest
from oracles import forward_makespan, mirror, optimum, tiny_instance

import bhfsp
from bhfsp.heuristics.search.initial import profile_fitting
from bhfsp.instances import Problem
from bhfsp.solving import Budget


@pytest.mark.parametrize("seed", range(40))
def test_schedules_pass_both_checks(seed):
    instance = tiny_instance(seed, 12 if seed % 4 else 36)
    result = bhfsp.solve(instance, "search", iterations=200, threads=1 + seed % 3)
    assert bhfsp.verify(instance, result.schedule, milp=True).feasible
    assert result.history[-1].makespan == result.makespan


def test_overtaking_reaches_an_optimum_that_no_sequence_does():
    instance = bhfsp.generate(6, 3, 2, seed=1)
    sequences = list(permutations(range(1, 7)))
    by_paper = min(
        forward_makespan(line, s) for line in (instance, mirror(instance)) for s in sequences
    )
    assert bhfsp.solve(instance, "search", iterations=2000).makespan == optimum(instance) < by_paper


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(
    "instance", [bhfsp.generate(45, 4, 3), bhfsp.generate(40, 5, 1), bhfsp.read("paper:7")]
)
def test_iterations_make_it_repeatable(instance, threads):
    first, second = (
        bhfsp.solve(instance, "search", iterations=800, seed=5, threads=threads) for _ in "12"
    )
    assert first.schedule == second.schedule
    assert first.iterations == second.iterations <= 800


def test_it_stops_at_the_bound():
    result = bhfsp.solve(bhfsp.read("paper:7"), "search", iterations=10**9)
    assert (result.status, result.makespan) == ("optimal", 1017)


def test_history_falls_and_reaches_the_callback():
    seen = []
    result = bhfsp.solve(
        bhfsp.generate(40, 5, 3), "search", iterations=500, on_progress=seen.append
    )
    makespans = [point.makespan for point in result.history]
    assert list(result.history) == seen
    assert makespans == sorted(makespans, reverse=True)
    assert makespans[0] > makespans[-1] == result.makespan


def test_a_start_is_never_made_worse(cli):
    instance = bhfsp.read("paper:22")
    good = bhfsp.solve(instance, "search", iterations=2000)
    bhfsp.write(good, "good.json")
    for start in good, good.schedule:
        assert bhfsp.solve(instance, "search", iterations=1, start=start).makespan <= good.makespan
    assert (
        cli("solve paper:22 --iterations 1 --start good.json --json").json["makespan"]
        <= good.makespan
    )
    assert (
        cli("solve example:4x3 --method search --iterations 0 --start 1,2,3,4 --json").json[
            "makespan"
        ]
        == 10
    )


@pytest.mark.parametrize("machines", [2, 1])
@pytest.mark.compiles
def test_wide_lanes_with_more_jobs_than_a_register_holds(machines):
    instance = bhfsp.Instance(bhfsp.generate(50, 4, max_time=9999).ticks / 100, [machines] * 4)
    assert bhfsp.verify(instance, bhfsp.solve(instance, iterations=500)).feasible


def test_an_infeasible_start_is_refused():
    with pytest.raises(bhfsp.InputError, match="the start is infeasible"):
        bhfsp.solve(bhfsp.read("example:4x3"), "search", start=bhfsp.Schedule([]))


@pytest.mark.parametrize("instance", [bhfsp.generate(700, 3, 2), bhfsp.generate(300, 3, 50)])
def test_long_and_wide_lines_improve(instance):
    first = bhfsp.decode(instance, range(1, instance.num_jobs + 1))
    assert bhfsp.solve(instance, "search", iterations=100).makespan < first.makespan


@pytest.mark.parametrize("machines", [[30], [1, 1, 1, 1], [2, 3, 1]])
def test_without_any_effort_it_is_not_behind_a_simple_rule(machines):
    instance = bhfsp.generate(400, len(machines), machines, max_time=500)
    work = instance.ticks.sum(axis=1)
    orders = np.arange(400), np.argsort(work, kind="stable"), np.argsort(-work, kind="stable")
    by_rule = min(forward_makespan(instance, order + 1) for order in orders)
    assert bhfsp.solve(instance, "search", iterations=0).makespan <= by_rule


def test_profile_fitting_takes_the_job_that_wastes_least():
    times = [[1, 5], [9, 1], [2, 9], [5, 2], [1, 1]]
    problem = Problem.of(bhfsp.Instance(times, [1, 1]))
    assert profile_fitting(problem, np.arange(5), Budget()).tolist() == [0, 3, 2, 1, 4]
