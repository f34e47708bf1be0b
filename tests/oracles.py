"""Slow, obvious twins, and an independent solver. Nothing here calls a solver of ours."""

import random
from itertools import combinations

from ortools.sat.python import cp_model

from bhfsp import Instance


def tiny_instance(seed, max_jobs=6, max_stages=4):
    """Rich in ties, zero times and identical jobs."""
    rng = random.Random(seed)
    jobs, stages = rng.randint(1, max_jobs), rng.randint(1, max_stages)
    if rng.random() < 0.8:
        jobs, stages = max(jobs, max_jobs - 2), max(stages, min(2, max_stages))
    values = rng.choice(
        [[0, 0, 1, 5], [0, 0, 0, 2, 3, 7], [1, 2], range(6), range(1, 30), range(1, 10)]
    )
    times = [[rng.choice(values) for _ in range(stages)] for _ in range(jobs)]
    if rng.random() < 0.3:
        times = [rng.choice(times) for _ in times]
    most = rng.choice([1, 2, 2, 3, 4])
    return Instance(times, [rng.randint(1, most) for _ in range(stages)])


def mirror(instance):
    return Instance(
        instance.times[:, ::-1], instance.machines[::-1], buffers=instance.buffers[::-1]
    )


def forward(instance, sequence):
    """The paper's forward decoding, as rows of an `Operation`. Jobs count from 1."""
    free = [[0] * count for count in instance.machines]
    rows = []
    for job in sequence:
        ready = 0
        for stage, time in enumerate(instance.ticks[job - 1].tolist()):
            machine = free[stage].index(min(free[stage]))
            start = max(ready, free[stage][machine])
            if stage:
                rows[-1][5] = free[stage - 1][rows[-1][2] - 1] = start
            ready = free[stage][machine] = start + time
            rows.append([job, stage + 1, machine + 1, start, ready, ready])
    return rows


def forward_makespan(instance, sequence):
    return max((row[5] for row in forward(instance, sequence)), default=0)


def overtaking(instance, sequence, bias):
    """The start of each operation, by (job, stage) from 0, when jobs may overtake."""
    pools, starts = [[] for _ in instance.machines], {}

    def release(stage):
        """Moves the job with the least key on, and gives the time at which it leaves."""
        leaving = min(pools[stage], key=lambda entry: entry[0] + bias[entry[1]][stage])
        pools[stage].remove(leaving)
        end, job = leaving
        return end if stage + 1 == len(pools) else enter(job, stage + 1, end)

    def enter(job, stage, ready):
        free = release(stage) if len(pools[stage]) == instance.machines[stage] else 0
        starts[job, stage] = max(ready, free)
        pools[stage].append((starts[job, stage] + int(instance.ticks[job, stage]), job))
        return starts[job, stage]

    for job in sequence:
        enter(job, 0, 0)
    for stage, pool in enumerate(pools):
        while pool:
            release(stage)
    return starts


def overtaking_makespan(instance, sequence, bias):
    starts = overtaking(instance, sequence, bias)
    return max(start + instance.ticks[place] for place, start in starts.items())


def optimum(instance):
    """The least makespan in ticks, by CP-SAT over machines and pairwise orders."""
    times, machines, model = instance.ticks.tolist(), list(instance.machines), cp_model.CpModel()
    for stage, places in reversed(list(enumerate(instance.buffers, 1))):
        if places:  # a place in a buffer is a machine that does no work
            times = [[*row[:stage], 0, *row[stage:]] for row in times]
            machines.insert(stage, places)
    horizon = sum(map(sum, times))
    moment = [[model.new_int_var(0, horizon, "") for _ in range(len(row) + 1)] for row in times]
    makespan = model.new_int_var(0, horizon, "")
    for row, at in zip(times, moment, strict=True):
        model.add(makespan >= at[-1])
        for stage, time in enumerate(row):
            model.add(at[stage + 1] >= at[stage] + time)
    for stage, count in enumerate(machines):
        machine = [model.new_int_var(0, min(count - 1, job), "") for job in range(len(times))]
        for j, k in combinations(range(len(times)), 2):
            apart, before, after = (model.new_bool_var("") for _ in range(3))
            model.add_bool_or(apart, before, after)
            model.add(machine[j] != machine[k]).only_enforce_if(apart)
            model.add(moment[j][stage + 1] <= moment[k][stage]).only_enforce_if(before)
            model.add(moment[k][stage + 1] <= moment[j][stage]).only_enforce_if(after)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or it leaves Ctrl-C fatal to the process
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.value(makespan)
