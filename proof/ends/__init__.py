"""The bound from the time that a stage loses at both ends of a schedule, at any size."""

from bhfsp.proof.ends.stages import Ends, compile_ends_ahead

__all__ = ["Ends", "compile_ends_ahead"]
