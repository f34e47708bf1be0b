"""PyJobShop on CP-SAT, the peer that we measure against. Its schedules go through our checker."""

import time
from itertools import pairwise
from typing import NamedTuple

import bhfsp


class PeerResult(NamedTuple):
    makespan: float | None
    status: str
    seconds: float
    lower_bound: float = 0


def solve_with_peer(instance, time_limit, threads):
    import pyjobshop

    began, model = time.perf_counter(), pyjobshop.Model()
    machines = [[model.add_machine() for _ in range(count)] for count in instance.machines]
    for row in instance.ticks.tolist():
        job = model.add_job()
        tasks = [model.add_task(job, allow_idle=stage < len(row) - 1) for stage in range(len(row))]
        for task, duration, stage_machines in zip(tasks, row, machines, strict=True):
            for machine in stage_machines:
                model.add_mode(task, machine, duration)
        for task, following in pairwise(tasks):
            model.add_end_at_start(task, following)
    result = model.solve("ortools", time_limit=time_limit, display=False, num_workers=threads)
    seconds = time.perf_counter() - began
    if not result.best.tasks:
        return PeerResult(None, "unknown", seconds)

    operations = []
    for index, task in enumerate(result.best.tasks):
        job, stage = divmod(index, instance.num_stages)
        machine = task.resources[0] - sum(instance.machines[:stage])
        ticks = task.start, task.start + instance.ticks[job, stage], task.end
        operations.append((job + 1, stage + 1, machine + 1, *(t / instance.scale for t in ticks)))
    report = bhfsp.verify(instance, bhfsp.Schedule(operations), milp=False)
    if not report.feasible:
        raise RuntimeError(f"PyJobShop's schedule is infeasible: {report.violations[0].message}")
    return PeerResult(report.makespan, result.status.value.lower(), seconds)
