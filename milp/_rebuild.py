"""From a solver's floating-point values to an exact schedule."""

from itertools import pairwise

import numpy as np

from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.milp._paper import Model


def exact_schedule(instance: Instance, model: Model, keep_times: bool) -> Schedule | None:
    """The earliest schedule with the solver's machines and orders; None if those deadlock.

    With `keep_times`, nothing happens earlier than in the solver's own solution, since
    constraints that a user added may forbid it. The model is then in the instance's unit.
    """
    jobs, stages = instance.ticks.shape
    machine = np.zeros((jobs, stages), np.int64)
    # moment[j, s] is when job j enters stage s, which is also when it leaves stage s − 1.
    moment = np.zeros((jobs, stages + 1), np.int64)
    queues: dict[tuple[int, int], list[tuple[float, int]]] = {}
    for (j, s, m), uses in model.y.items():
        if (uses.value or 0) > 0.5:
            start, departure = model.C[j, s].value - model.p[j, s], model.D[j, s].value
            machine[j - 1, s - 1] = m - 1
            queues.setdefault((s - 1, m), []).append((start + departure, j - 1))
            if keep_times:
                moment[j - 1, s - 1] = max(0, instance._ticks(start))
    order = [
        (first, then, stage)
        for (stage, _), queue in queues.items()
        for (_, first), (_, then) in pairwise(sorted(queue))
    ]
    first, then, stage = np.array(order, np.int64).reshape(-1, 3).T
    heads = np.column_stack([np.zeros(jobs, np.int64), instance.ticks.cumsum(axis=1)])

    # Longest paths by relaxation. With zero times the precedences can have harmless cycles.
    for _ in range(moment.size + 1):
        moment = np.maximum.accumulate(moment - heads, axis=1) + heads
        late = moment[first, stage + 1] > moment[then, stage]
        if not late.any():
            return Schedule._from_ticks(instance, machine, moment[:, :-1])
        moment[then[late], stage[late]] = moment[first[late], stage[late] + 1]
        if moment.max() > 2**61:
            break
    return None
