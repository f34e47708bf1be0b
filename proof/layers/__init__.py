"""The exact search by layers: dynamic programming over the jobs that have entered the line."""

from bhfsp.proof.layers.ladder import Ladder
from bhfsp.proof.layers.refutation import are_layers_compiled, compile_layers_ahead
from bhfsp.proof.layers.window import MAX_JOBS_IN_A_SET, Window

__all__ = ["MAX_JOBS_IN_A_SET", "Ladder", "Window", "are_layers_compiled", "compile_layers_ahead"]
