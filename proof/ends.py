"""The bound from the first and the last jobs around a bottleneck.

A stage's m machines have m·Cmax of time, for their work and for what they lose at both ends.
"""

from collections.abc import Iterator
from contextlib import suppress

from bhfsp.proof.load import stage_loads
from bhfsp.proof.opening import Effort, Openings, OutOfEffort
from bhfsp.solving import Bound, Task

_STAGES_TRIED = 3
_MOST_JOBS = 7  # at each end


def raise_by_ends(task: Task, target: int, seconds: float) -> None:
    """Raises the bound towards `target`, with ever more jobs at each end."""
    effort, loads = Effort(task, seconds), stage_loads(task.problem)
    busiest = sorted(range(len(loads)), key=lambda stage: -loads[stage])[:_STAGES_TRIED]
    # The ends seldom add more than a few operations' time, so other stages are not worth a try.
    reach = 3 * int(task.problem.times.max())
    rising = [
        _bounds(effort, s, target) for s in busiest if loads[s] + reach > task.standing.bound.ticks
    ]
    with suppress(OutOfEffort):
        for _ in range(_MOST_JOBS):
            for bounds in rising:
                task.standing.proved(Bound(next(bounds, 0), "first and last jobs"))
                if task.standing.bound.ticks >= target:
                    return


def _bounds(effort: Effort, stage: int, target: int) -> Iterator[int]:
    problem = effort.task.problem
    times, machines = problem.times, problem.usable_machines
    count, work = int(machines[stage]), int(times[:, stage].sum())
    enough = count * (target - 1) - work + 1  # this much waste proves the target
    if not 0 < enough < 2**50:
        return
    head = Openings(effort, times[:, : stage + 1], machines[: stage + 1], enough)
    tail = Openings(effort, times[:, stage:][:, ::-1], machines[stage:][::-1], enough)
    floors = 0, 0
    for size in range(count, min(_MOST_JOBS, problem.num_jobs // 2) + 1):
        first, last = head.best(size, floors[0]), tail.best(size, floors[1])
        floors = first.waste, last.waste
        waste = sum(floors)
        if count == 1 and waste < enough:
            waste = _disjoint(head, tail, size, floors, (frozenset(), frozenset()), depth=2)
        yield -(-(work + waste) // count)


def _disjoint(
    head: Openings,
    tail: Openings,
    size: int,
    floors: tuple[int, int],
    banned: tuple[frozenset[int], frozenset[int]],
    depth: int,
) -> int:
    """On a single machine, a job is not both among the first and among the last."""
    first, last = head.best(size, floors[0], banned[0]), tail.best(size, floors[1], banned[1])
    shared = [job for job in first.jobs if job in last.jobs]
    if not shared or not depth:
        return first.waste + last.waste
    job = min(shared, key=lambda job: first.jobs.index(job) + last.jobs.index(job))
    cases = (banned[0] | {job}, banned[1]), (banned[0], banned[1] | {job})
    floors = first.waste, last.waste
    return min(_disjoint(head, tail, size, floors, case, depth - 1) for case in cases)
