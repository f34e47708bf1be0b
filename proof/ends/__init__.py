"""The bound from the time that a stage loses at both ends of a schedule, at any size."""

from bhfsp.proof.ends.stages import Ends

__all__ = ["Ends"]
