"""Our own search: simulated annealing and beam search, in a tournament among decoders."""

from bhfsp.heuristics.search.tournament import Search

__all__ = ["Search"]
