"""The overtaking decoder, one sequence at a time, for a line of any shape.

A stage is a pool of jobs. To enter a full pool, a job waits for the one with the least key to move
on. A key is a completion plus a bias; on a tie, the job that came first goes first.
"""

from bhfsp._jit.kernels import entry, inline, kernel
from bhfsp.heuristics._scalar import Shop
from bhfsp.instances._ticks import Array

_KEY, _ARRIVAL, _JOB, _MACHINE = range(4)
_NEVER = 2**62


@kernel
def pooled_makespan(shop: Shop, sequence: Array) -> int:
    nothing = shop.times[:0]
    return decode_pools(shop, sequence, nothing, nothing, nothing)


@entry("the overtaking decoder")
def decode_pools(shop: Shop, sequence: Array, bias: Array, machine: Array, start: Array) -> int:
    """The makespan. Each of the job × stage matrices may be empty, and is then left out."""
    times, first, pools = shop.times, shop.first, shop.pools
    stages, jobs, makespan = times.shape[1], len(sequence), 0
    for stage in range(stages):
        for slot in range(first[stage], first[stage + 1]):
            _set(pools, slot, 0, slot - len(pools), -1, slot - first[stage])
    low = high = 0  # the stages from low to high have real jobs to move in this step
    for step in range(jobs + len(pools)):
        low += step - jobs >= first[low + 1]
        high += high + 1 < stages and step >= first[high + 1]
        free = pools[first[high], _KEY] if high == stages - 1 else 0
        makespan = max(makespan, free)
        for stage in range(high, low - 1, -1):
            if step - jobs >= first[stage]:
                job, key = -1, _NEVER
            else:
                job = pools[first[stage - 1], _JOB] if stage else sequence[step]
                if stage:
                    ready = pools[first[stage - 1], _KEY] - (
                        bias[job, stage - 1] if len(bias) else 0
                    )
                    free = max(free, ready)
                key = free + times[job, stage] + (bias[job, stage] if len(bias) else 0)
                if len(start):
                    machine[job, stage], start[job, stage] = pools[first[stage], _MACHINE], free
            _replace_first(pools[first[stage] : first[stage + 1]], key, step, job)
    return makespan


@inline
def _replace_first(heap: Array, key: int, arrival: int, job: int) -> None:
    """The newcomer takes over the machine of the heap's first job."""
    machine, parent, child = heap[0, _MACHINE], 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and _rank(heap, child + 1) < _rank(heap, child):
            child += 1
        if key < heap[child, _KEY]:
            break
        _set(heap, parent, heap[child, 0], heap[child, 1], heap[child, 2], heap[child, 3])
        parent, child = child, 2 * child + 1
    _set(heap, parent, key, arrival, job, machine)


@inline
def _rank(heap: Array, slot: int) -> tuple[int, int]:
    return heap[slot, _KEY], heap[slot, _ARRIVAL]


@inline
def _set(heap: Array, slot: int, key: int, arrival: int, job: int, machine: int) -> None:
    heap[slot, _KEY], heap[slot, _ARRIVAL] = key, arrival
    heap[slot, _JOB], heap[slot, _MACHINE] = job, machine
