"""The decoders, and the ways in which they can look at a problem."""

from typing import NamedTuple

from bhfsp.heuristics.decoders.decoder import Decoder
from bhfsp.heuristics.decoders.flow_shop import FlowShop
from bhfsp.heuristics.decoders.in_order import InOrder
from bhfsp.heuristics.decoders.overtaking import (
    BiasedOvertaking,
    BiasedSkipping,
    Overtaking,
    Skipping,
)
from bhfsp.heuristics.decoders.routing import PinnedRouting, Routing, SetupFlowShop
from bhfsp.instances import InputError, Problem

DECODERS: tuple[type[Decoder], ...] = (
    Overtaking,
    Skipping,
    InOrder,
    FlowShop,
    SetupFlowShop,
    Routing,
    BiasedOvertaking,
    BiasedSkipping,
    PinnedRouting,
)


class View(NamedTuple):
    """A way to read a sequence: a decoder, and the end of the line that it starts from."""

    decoder: type[Decoder]
    mirrored: bool


def views_of(problem: Problem) -> list[View]:
    """`Routing` takes any real line, but is used only where no other decoder does."""
    suitable = [decoder for decoder in DECODERS if decoder.suits(problem)]
    suitable = [each for each in suitable if each not in (Routing, PinnedRouting)] or suitable
    ends = (False,) if problem.against_a_mirror else (False, True)
    return [View(decoder, mirrored) for decoder in suitable for mirrored in ends]


def papers_decoder(problem: Problem, mirrored: bool) -> type[Decoder]:
    """For forward or backward decoding, which keep one order at all stages."""
    if mirrored and problem.against_a_mirror:
        raise InputError(
            f"backward decoding cannot handle {' or '.join(problem.against_a_mirror)}; "
            "choose forward decoding, or the method search"
        )
    return InOrder if problem.is_plain else Routing


def with_biases(view: View, views: list[View]) -> View:
    """Of `views`, one that decodes like `view` and can also take biases; or else `view` itself."""
    alike = (
        v for v in views if issubclass(v.decoder, view.decoder) and v.mirrored == view.mirrored
    )
    return next((other for other in alike if other.decoder.has_biases), view)
