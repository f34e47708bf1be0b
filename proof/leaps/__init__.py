"""A depth-first branch and bound, for the lines on which a job can pass another in an instant."""

from bhfsp.proof.leaps.race import TreeRace
from bhfsp.proof.leaps.tree import fits_a_tree

__all__ = ["TreeRace", "fits_a_tree"]
