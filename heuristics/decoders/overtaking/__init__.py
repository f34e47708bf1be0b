"""The decoders that let jobs overtake.

Each stage is a pool that is always full, at first of `nobody`. A step goes from the last stage to
the first: each pool releases its first job, and takes in the one that the pool before it will
release. So the sequence fixes only the order of entry. At the end, the pools drain.
"""

from bhfsp.heuristics.decoders.overtaking.skipping import BiasedSkipping, Skipping
from bhfsp.heuristics.decoders.overtaking.vector import BiasedOvertaking, Overtaking

__all__ = ["BiasedOvertaking", "BiasedSkipping", "Overtaking", "Skipping"]
