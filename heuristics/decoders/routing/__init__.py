"""The decoder that takes every feature of a real line."""

from bhfsp.heuristics.decoders.routing.flow_shop import SetupFlowShop
from bhfsp.heuristics.decoders.routing.vector import PinnedRouting, Routing

__all__ = ["PinnedRouting", "Routing", "SetupFlowShop"]
