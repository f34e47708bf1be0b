"""Good schedules without proofs: the paper's algorithms and our search, on shared decoders."""

from bhfsp.heuristics.decoders import InOrder, without_waits
from bhfsp.heuristics.paper import DIRECTIONS, dabc, dpso, embo, ga, igdlm, igtall, mme, neh, vig
from bhfsp.heuristics.search import Search

__all__ = [
    "DIRECTIONS",
    "InOrder",
    "Search",
    "dabc",
    "dpso",
    "embo",
    "ga",
    "igdlm",
    "igtall",
    "mme",
    "neh",
    "vig",
    "without_waits",
]
