"""What a real line has beyond the paper's problem, and its way there from a user's keywords."""

from bhfsp.instances.features.drawn import DRAWN_FEATURES, drawn_keywords
from bhfsp.instances.features.features import FORBIDDEN_TIME, NO_DUE_DATE, Features
from bhfsp.instances.features.statement import UNLIMITED_BUFFER, Places, Statement, stated_buffers
from bhfsp.instances.features.times import Times, stated_times
from bhfsp.instances.features.values import listed, names_of

__all__ = [
    "DRAWN_FEATURES",
    "FORBIDDEN_TIME",
    "NO_DUE_DATE",
    "UNLIMITED_BUFFER",
    "Features",
    "Places",
    "Statement",
    "Times",
    "drawn_keywords",
    "listed",
    "names_of",
    "stated_buffers",
    "stated_times",
]
