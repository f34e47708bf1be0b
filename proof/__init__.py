"""Lower bounds, and the branch and bound."""

from bhfsp.proof.load import load_bound, makespan_bound
from bhfsp.proof.pairs import pair_bound
from bhfsp.proof.prover import Prover, compile_proof_ahead

__all__ = ["Prover", "compile_proof_ahead", "load_bound", "makespan_bound", "pair_bound"]
