"""Lower bounds, and the branch and bound."""

from bhfsp.proof.ends import raise_by_ends
from bhfsp.proof.load import load_bound
from bhfsp.proof.pairs import pair_bound
from bhfsp.proof.prover import Prover
from bhfsp.proof.tree import compile_explorer_ahead, fits_a_tree

__all__ = [
    "Prover",
    "compile_explorer_ahead",
    "fits_a_tree",
    "load_bound",
    "pair_bound",
    "raise_by_ends",
]
