"""The paper's algorithms: NEH, MME, VIG and its six rivals."""

from bhfsp.heuristics.paper.construct import DIRECTIONS, mme, neh
from bhfsp.heuristics.paper.dabc import dabc
from bhfsp.heuristics.paper.dpso import dpso
from bhfsp.heuristics.paper.embo import embo
from bhfsp.heuristics.paper.ga import ga
from bhfsp.heuristics.paper.igdlm import igdlm
from bhfsp.heuristics.paper.igtall import igtall
from bhfsp.heuristics.paper.vig import vig

__all__ = ["DIRECTIONS", "dabc", "dpso", "embo", "ga", "igdlm", "igtall", "mme", "neh", "vig"]
