"""VIG's iterations a second: the vector decoder against a scalar one that decodes in full."""

from dataclasses import replace
from statistics import geometric_mean

from common import show

import bhfsp
from bhfsp.dispatch import carry_out, make_task


def rate(instance, vector):
    """Iterations a second, construction left out."""

    def solve(time_limit, iterations):
        task = make_task(instance, "vig", time_limit, iterations, seed=1, threads=1)
        return carry_out(replace(task, vectors=vector), instance, "vig", {})

    built, result = solve(None, 0), solve(0.3 if vector else 1.2, None)
    return result.iterations / (result.seconds - built.seconds)


rows = []
for first in range(1, 101, 10):
    instances = [bhfsp.read(f"paper:{first + offset}") for offset in range(3)]
    pairs = [(rate(instance, True), rate(instance, False)) for instance in instances]
    vector, scalar = map(geometric_mean, zip(*pairs, strict=True))
    rows.append(
        [f"{instances[0].num_jobs}×{instances[0].num_stages}", vector, scalar, vector / scalar]
    )
mean = geometric_mean(row[-1] for row in rows)
show(["size", "vector", "scalar", "ratio"], rows, f"Geometric mean of the ratios: {mean:.0f}")
