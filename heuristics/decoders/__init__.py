"""From job sequences to makespans and timetables, one at a time or a vector at a time."""

from bhfsp.heuristics.decoders.batch import BIAS, BIAS_STAGE, MAX_LANES, MOVED
from bhfsp.heuristics.decoders.decoder import lane_bits, roomy_horizon, safe_makespan
from bhfsp.heuristics.decoders.earliest import without_waits
from bhfsp.heuristics.decoders.flow_shop import SHORT_BLOCK, FlowShop
from bhfsp.heuristics.decoders.pricer import (
    Pricer,
    exchange,
    finish,
    lane_move,
    makespan_of,
    play,
    price,
    propose,
    shift,
    trace,
)
from bhfsp.heuristics.decoders.pricers import MAX_VECTOR_MACHINES, Pricers
from bhfsp.heuristics.decoders.scores import WORST, Scoring, score_of
from bhfsp.heuristics.decoders.shop import bottleneck_of
from bhfsp.heuristics.decoders.views import View, papers_decoder, views_of, with_biases

__all__ = [
    "BIAS",
    "BIAS_STAGE",
    "MAX_LANES",
    "MAX_VECTOR_MACHINES",
    "MOVED",
    "SHORT_BLOCK",
    "WORST",
    "FlowShop",
    "Pricer",
    "Pricers",
    "Scoring",
    "View",
    "bottleneck_of",
    "exchange",
    "finish",
    "lane_bits",
    "lane_move",
    "makespan_of",
    "papers_decoder",
    "play",
    "price",
    "propose",
    "roomy_horizon",
    "safe_makespan",
    "score_of",
    "shift",
    "trace",
    "views_of",
    "with_biases",
    "without_waits",
]
