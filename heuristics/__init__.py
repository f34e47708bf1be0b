"""Good schedules without proofs: the paper's algorithms and our search, on shared decoders."""

from bhfsp.heuristics.decoders import papers_decoder, without_waits
from bhfsp.heuristics.paper import DIRECTIONS, dabc, dpso, embo, ga, igdlm, igtall, mme, neh, vig
from bhfsp.heuristics.search import Search

__all__ = [
    "DIRECTIONS",
    "Search",
    "dabc",
    "dpso",
    "embo",
    "ga",
    "igdlm",
    "igtall",
    "mme",
    "neh",
    "papers_decoder",
    "vig",
    "without_waits",
]
