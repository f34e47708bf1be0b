"""The bounds that prune a node."""

from bhfsp.instances import Array
from bhfsp.jit import inline
from bhfsp.proof.leaps.nodes import EMPTY, NEVER, WAITING, Path, Shop


@inline
def is_hopeless(shop: Shop, path: Path, depth: int, limit: int) -> bool:
    """Whether every completion has a makespan above `limit`."""
    first, jobs, times = shop.first, path.job[depth], path.time[depth]
    last = len(first) - 2
    if times[-1] > limit:
        return True
    for stage in range(last):
        for machine in range(first[stage], first[stage + 1]):
            if jobs[machine] != EMPTY and times[machine] + shop.tails[jobs[machine], stage] > limit:
                return True
    for stage in shop.stage_order:
        if _capacity(shop, path, depth, stage, limit) < path.work[depth, stage]:
            return True
    waiting = path.facts[depth, WAITING]
    for job in shop.by_head[last + 1, ::-1]:  # the longest waiting job
        if waiting >> job & 1:
            return times[0] + shop.heads[job, last + 1] > limit
    return False


@inline
def _capacity(shop: Shop, path: Path, depth: int, stage: int, limit: int) -> int:
    """The most work that a stage can still do. A machine that takes more jobs has a first and a
    last one, and no two machines share either: so the least arrivals and tails go to one each."""
    first, jobs, times = shop.first, path.job[depth], path.time[depth]
    count, waiting = first[stage + 1] - first[stage], path.facts[depth, WAITING]
    arrivals, tails = path.least[0, :count], path.least[1, :count]
    _least_waiting(arrivals, shop.by_head[stage], shop.heads, stage, waiting, times[0])
    _least_waiting(tails, shop.by_tail[stage], shop.tails, stage, waiting, 0)
    for earlier in range(stage):
        for machine in range(first[earlier], first[earlier + 1]):
            job = jobs[machine]
            if job != EMPTY:
                between = shop.heads[job, stage] - shop.heads[job, earlier + 1]
                _keep_least(arrivals, times[machine] + between)
                _keep_least(tails, shop.tails[job, stage])
    capacity = 0
    for rank in range(count):
        capacity += max(0, limit - tails[rank] - max(arrivals[rank], times[first[stage] + rank]))
    return capacity


@inline
def _least_waiting(
    least: Array, order: Array, values: Array, stage: int, waiting: int, offset: int
) -> None:
    found = 0
    for job in order:
        if waiting >> job & 1:
            least[found] = offset + values[job, stage]
            found += 1
            if found == len(least):
                return
    for rank in range(found, len(least)):
        least[rank] = NEVER


@inline
def _keep_least(least: Array, value: int) -> None:
    for rank in range(len(least)):
        least[rank], value = min(least[rank], value), max(least[rank], value)
