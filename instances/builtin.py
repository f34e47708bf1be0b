"""The built-in instances, and seeded random ones."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from bhfsp.instances.errors import InputError, quoted, whole_number
from bhfsp.instances.features import Places, drawn_keywords
from bhfsp.instances.instance import Instance
from bhfsp.instances.limits import MAX_TOTAL_TICKS, check_size
from bhfsp.instances.ticks import Array

_EXAMPLES = {
    "example:6x2": ([[1, 3], [2, 4], [2, 4], [3, 1], [2, 3], [1, 2]], [2, 2]),  # Table 2
    "example:4x3": ([[2, 2, 1], [1, 1, 2], [2, 1, 2], [4, 5, 1]], [2, 2, 1]),  # Section 4.1
}
TABLE3 = tuple(f"table3:{jobs}_{stages}" for jobs in (8, 13, 18) for stages in (2, 3, 4))
PAPER = tuple(f"paper:{number}" for number in range(1, 101))
PAPER_SIZES = tuple((jobs, stages) for jobs in (20, 40, 60, 80, 100) for stages in (5, 10))


def is_builtin(name: str) -> bool:
    return re.match(r"(example|table3|paper):", name) is not None


def builtin(name: str) -> Instance:
    if name in _EXAMPLES:
        return Instance(*_EXAMPLES[name], name=name)
    if name in TABLE3:
        jobs, stages = map(int, name.removeprefix("table3:").split("_"))
        times = _uniform(_draws(1234 + TABLE3.index(name)), 50, jobs, stages)
        return Instance(times, [2] * stages, name=name)
    if name in PAPER:
        index = PAPER.index(name)
        jobs, stages = PAPER_SIZES[index // 10]
        draws = _draws(1234 + index)
        machines = _uniform(draws, 5, stages)
        return Instance(_uniform(draws, 99, stages, jobs).T, machines, name=name)
    raise InputError(
        f"there is no built-in instance {quoted(name)}; there are "
        f"{', '.join([*_EXAMPLES, *TABLE3])} and paper:1 to paper:100"
    )


def generate(
    jobs: int,
    stages: int,
    machines: int | Sequence[int] | None = None,
    *,
    seed: int = 1,
    min_time: int = 1,
    max_time: int = 99,
    features: Collection[str] = (),
    families: int | None = None,
    buffers: Sequence[Places] | str | None = None,
) -> Instance:
    """A random instance with uniform whole times. Without `machines`, each stage draws 1 to 5.

    `features` names those of a real line to draw as well: skips, unequal, setups, release, due,
    weights and downtime, or all. Setups go by job, or by so many `families`.
    """
    check_size(jobs, stages)
    whole_number(min_time, "the least time", 0)
    whole_number(max_time, "the greatest time", min_time, MAX_TOTAL_TICKS)
    # NumPy keeps a bit generator's raw stream stable between its releases, but not `integers`.
    stream = np.random.PCG64(whole_number(seed, "the seed", 0))
    drawn = 1 + stream.random_raw(stages) % 5
    times = min_time + stream.random_raw((jobs, stages)) % (max_time - min_time + 1)
    counts = [machines] * stages if isinstance(machines, int) else machines
    name = f"random {jobs}x{stages}, seed {seed}"
    line = Instance(times, drawn if counts is None else counts, buffers=buffers, name=name)
    if not features and families is None:
        return line
    keywords = drawn_keywords(line.ticks, list(line.machines), features, families, seed)
    return Instance(machines=line.machines, buffers=buffers, name=name, **keywords)


def _draws(state: int) -> Iterator[int]:
    """The linear congruential generator that made the paper's instances."""
    while True:
        state = (214013 * state + 2531011) % 2**32
        yield (state >> 16) & 32767


def _uniform(draws: Iterator[int], most: int, *shape: int) -> Array:
    return 1 + np.fromiter(draws, np.int64, count=int(np.prod(shape))).reshape(shape) % most
