"""Candidates priced a second on lines with every feature: vector code against the scalar kernel."""

from dataclasses import replace
from statistics import geometric_mean

from common import show

import bhfsp
from bhfsp.dispatch import make_task
from bhfsp.heuristics.decoders.pricers import Pricers
from bhfsp.heuristics.decoders.routing import Routing
from bhfsp.heuristics.decoders.views import View
from bhfsp.heuristics.search.profile import Profile
from bhfsp.heuristics.search.walker import Walker
from bhfsp.jit import new_rng


def rate(instance, objective, vectors):
    """While annealing. The scalar kernel decodes each candidate in full."""
    task = replace(make_task(instance, "search", 60, None, 1, 1, objective), vectors=vectors)
    profile = Profile(task.problem, bhfsp.decode(instance, range(1, 51)).makespan)
    walker = Walker(Pricers(task), profile, View(Routing, False), new_rng(1))
    walker.go_to(walker.shuffled())
    began = task.budget.elapsed
    walker.anneal(0, profile.temperature / 5, batches := 100_000)
    return batches * walker.pricer.lanes / (task.budget.elapsed - began)


rows = []
for seed, objective in enumerate(["makespan", "tardiness", "flow_time"], 1):
    buffers = [0, 1, 0, "unlimited"]
    instance = bhfsp.generate(50, 5, 3, seed=seed, features="all", families=5, buffers=buffers)
    vector, scalar = (rate(instance, objective, vectors) for vectors in (True, False))
    rows.append([objective, vector, scalar, vector / scalar])
show(
    ["objective", "vector", "scalar", "ratio"],
    rows,
    f"{geometric_mean(r[3] for r in rows):.1f} times",
)
