"""The paper's formulation from a start."""

import random

import pytest
from oracles import optimum, tiny_instance

import bhfsp
from bhfsp.milp import formulations, gurobi, highs

each_solver = pytest.mark.parametrize("solver", ["highs", "gurobi"])


def in_order(instance):
    return bhfsp.decode(instance, range(1, instance.num_jobs + 1))


def solve(instance, start, **options):
    return bhfsp.solve(instance, "milp", formulation="paper", start=start, threads=1, **options)


@pytest.fixture
def first_incumbents(monkeypatch):
    """Stops each solver before it searches, and lists the objective that it has by then."""
    objectives, run, set_options = [], formulations.run_solver, highs._set
    configure = gurobi._configure

    def stop_highs(native, **options):
        set_options(native, **options, mip_max_nodes=0)

    def stop_gurobi(parameters, *rest):
        configure(parameters, *rest)
        parameters.SolutionLimit = 1

    def watch(name, program, settings, task):
        answer = run(name, program, settings, task)
        objectives.append(None if answer.values is None else round(program.costs @ answer.values))
        return answer

    monkeypatch.setattr(highs, "_set", stop_highs)
    monkeypatch.setattr(gurobi, "_configure", stop_gurobi)
    monkeypatch.setattr(formulations, "run_solver", watch)
    return objectives


@each_solver
@pytest.mark.parametrize("buffers", [[0, 0], [1, 0]])
def test_it_is_the_solvers_first_incumbent(solver, buffers, first_incumbents):
    line = bhfsp.read("table3:8_3", buffers=buffers)
    solve(line, None, solver=solver)
    solve(line, in_order(line), solver=solver)
    cold, started = first_incumbents
    assert started == in_order(line).makespan != cold


@each_solver
def test_so_is_one_with_long_waits_and_another_unit(solver, first_incumbents):
    line = bhfsp.read("table3:8_3")
    tripled = bhfsp.Instance(line.times * 3, line.machines)
    late = bhfsp.Schedule((*op[:3], *(t + 10_000 for t in op[3:])) for op in in_order(tripled))
    assert solve(tripled, late, solver=solver).makespan == in_order(tripled).makespan
    assert first_incumbents == [in_order(line).makespan]


@each_solver
def test_tiny_optima_equal_the_oracles(solver):
    for seed in range(25):
        instance = tiny_instance(seed, 5, 3)
        result = solve(instance, in_order(instance), solver=solver)
        assert (result.status, result.makespan) == ("optimal", optimum(instance)), seed


@each_solver
@pytest.mark.parametrize("base", [10**4, 10**6, 10**12])
def test_huge_times_give_no_false_optimum(solver, base):
    for seed in range(3):
        rng = random.Random(seed)
        times = [[base + rng.randrange(100) for _ in range(3)] for _ in range(4)]
        line = bhfsp.Instance(times, [2, 1, 2])
        result = solve(line, in_order(line), solver=solver, time_limit=20)
        assert result.lower_bound <= optimum(line) <= result.makespan <= in_order(line).makespan


def test_without_time_the_start_is_the_answer():
    line = bhfsp.read("paper:21")
    result = solve(line, in_order(line), time_limit=1e-6)
    assert (result.status, result.schedule, result.lower_bound) == ("feasible", in_order(line), 0)


def test_a_users_model_refuses_it(model):
    with pytest.raises(bhfsp.InputError, match="leave out start or model"):
        bhfsp.solve(bhfsp.read("example:4x3"), "milp", model=model, start=[1, 2, 3, 4])
