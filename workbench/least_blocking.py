"""Delays starts so that jobs hold machines as briefly as they can, at the same value.

Each machine keeps its jobs and their order. Then every rule says that one operation may be delayed
by at most some slack more than another, and the best delays solve a linear program.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import (
    Array,
    Instance,
    Problem,
    Schedule,
    Timetable,
    due_ticks,
    machine_order,
    needed_setups,
    schedule_from_columns,
    successions,
)

MOST_FOR_THE_PROGRAM = 10_000  # operations; with more, no job's completion is delayed


class _Rules(NamedTuple):
    """delay[earlier] ≤ delay[later] + slack, and delay ≤ most."""

    earlier: Array
    later: Array
    slack: Array
    most: Array

    def allow(self, delay: Array) -> bool:
        within = (delay >= 0) & (delay <= self.most)
        return bool(within.all() and (delay[self.earlier] <= delay[self.later] + self.slack).all())


def with_least_blocking(instance: Instance, problem: Problem, timetable: Timetable) -> Timetable:
    job, stage = np.nonzero(problem.visits)
    if timetable.turn is not None:
        listed = np.argsort(timetable.turn[job, stage], kind="stable")
        job, stage = job[listed], stage[listed]
    moments = timetable.moment, timetable.ends(problem), timetable.departures(problem)
    machine, (start, end, departure) = (
        timetable.machine[job, stage],
        (m[job, stage] for m in moments),
    )
    plan = schedule_from_columns(job + 1, stage + 1, machine + 1, start, end, departure)
    order = machine_order(problem.features, plan, 1, 0)
    before, after = successions(problem.visits, plan)

    # A machine falls free as an operation's `leaver` starts, or if that is itself, as it ends.
    leaver, blocks = np.arange(len(plan)), problem.blocks[job, stage][before]
    leaver[before[blocks]] = after[blocks]
    follows = (np.diff(stage[order]) == 0) & (np.diff(machine[order]) == 0)
    one, next_one = order[:-1][follows], order[1:][follows]
    ready = departure[one] + needed_setups(problem.features, plan, order)[next_one]
    rules = _Rules(
        np.append(before, leaver[one]),
        np.append(after, next_one),
        np.append(start[after] - end[before], start[next_one] - ready),
        _most_delays(instance, problem, plan, before),
    )
    on_machines = np.flatnonzero(~np.isin(stage, problem.buffer_stages))
    cost = np.bincount(leaver[on_machines], minlength=len(plan)) - np.isin(
        np.arange(len(plan)), on_machines
    )
    is_held = (cost > 0) | ~np.isin(np.arange(len(plan)), before[blocks])
    delay = _latest(rules._replace(most=np.where(is_held, 0, rules.most)))
    if len(plan) <= MOST_FOR_THE_PROGRAM and (best := _cheapest(rules, cost)) is not None:
        delay = min(delay, best, key=lambda each: sum(map(int, cost * each)))

    starts, turn = np.zeros((2, *problem.times.shape), np.int64)
    starts[job, stage], turn[job[order], stage[order]] = start + delay, np.arange(len(plan))
    return Timetable.from_starts(problem, timetable.machine, starts, turn)


def _most_delays(instance: Instance, problem: Problem, plan: Schedule, not_last: Array) -> Array:
    """Nothing ends past the makespan or runs into downtime, and no job gets late, or later."""
    end = plan.end.astype(np.int64)
    latest, last = np.full(len(plan), end.max()), np.delete(np.arange(len(plan)), not_last)
    if problem.objective.name == "flow_time":
        latest[last] = end[last]
    elif instance.due:
        latest[last] = np.clip(due_ticks(instance)[plan.job[last] - 1], end[last], end.max())
    for (stage, machine), periods in problem.features.downtime.items():
        own = np.flatnonzero((plan.stage == stage + 1) & (plan.machine == machine + 1))
        begins = np.append(np.sort(periods[:, 0]), end.max())
        latest[own] = np.minimum(latest[own], begins[np.searchsorted(begins[:-1], end[own])])
    return latest - end


def _latest(rules: _Rules) -> Array:
    """The greatest delays: the shortest paths, over slacks, to an operation that cannot move."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    count = len(rules.most)
    tails, heads = np.append(rules.later, [count] * count), np.append(rules.earlier, range(count))
    lengths = np.append(rules.slack, rules.most)
    order = np.lexsort((lengths, heads, tails))
    edges = order[np.unique((tails * count + heads)[order], return_index=True)[1]]
    ends = tails[edges].astype(np.int32), heads[edges].astype(np.int32)
    graph = csr_array((lengths[edges].astype(float), ends), (count + 1, count + 1))
    return dijkstra(graph, indices=count)[:-1].astype(np.int64)


def _cheapest(rules: _Rules, cost: Array) -> Array | None:
    """And of those, the least delays. The matrix is a network's, so they are whole ticks."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    rows, count = np.arange(len(rules.slack)), len(cost)
    entries = np.tile(rows, 2), np.append(rules.earlier, rules.later)
    matrix = csr_array((np.repeat([1.0, -1.0], len(rows)), entries), (len(rows), count))
    bounds = np.column_stack([np.zeros(count), rules.most])
    found = linprog((count + 1) * cost + 1, matrix, rules.slack, bounds=bounds, method="highs-ds")
    delay = None if found.x is None else np.rint(found.x).astype(np.int64)
    return delay if delay is not None and rules.allow(delay) else None
