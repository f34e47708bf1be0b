"""VIG's iterations a second: the vector decoder against a scalar one that decodes in full."""

from statistics import geometric_mean

from common import show

import bhfsp


def rate(instance, vector):
    """Iterations a second, construction left out."""
    built = bhfsp.solve(instance, "vig", iterations=0, _vector=vector)
    result = bhfsp.solve(instance, "vig", time_limit=0.3 if vector else 1.2, _vector=vector)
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
