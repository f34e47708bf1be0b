"""Fonts that can draw the user's names, such as Chinese ones."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib
from matplotlib import font_manager, ft2font

_PREFERRED = "notosanscjk-r", "notosanssc", "sourcehansans", "msyh", "pingfang", "hiragino", "wqy"


@contextmanager
def text_style(texts: Iterable[str]) -> Iterator[None]:
    """Within it, new text has fonts for all of these texts, and a dollar sign is no mathematics."""
    families = list(matplotlib.rcParams["font.family"])
    missing = {ord(c) for text in texts for c in text if not (c.isascii() or c.isspace())}
    missing -= _characters(font_manager.findfont(font_manager.FontProperties()))
    truetype = True
    for path in sorted(font_manager.findSystemFonts(), key=_preference) if missing else ():
        if covered := missing & _characters(path):
            font_manager.fontManager.addfont(path)
            families.append(ft2font.FT2Font(path).family_name)
            missing, truetype = missing - covered, truetype and path.lower().endswith(".ttf")
        if not missing:
            break
    if missing:
        logging.getLogger("bhfsp").warning(
            "No font here has the characters %s. Install one, such as Noto Sans CJK "
            "(fonts-noto-cjk on Debian), or write .svg or .html, which use the viewer's fonts.",
            "".join(map(chr, sorted(missing)[:5])),
        )
    style: Any = {
        "font.family": families,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "pdf.fonttype": 42 if truetype else 3,  # journals prefer 42, which needs TrueType
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _preference(path: str) -> tuple[int, str]:
    return next((n for n, name in enumerate(_PREFERRED) if name in path.lower()), 99), path


def _characters(path: str) -> set[int]:
    with suppress(OSError, RuntimeError):
        font = ft2font.FT2Font(path)
        return set(font.get_charmap()) if font.scalable else set()
    return set()
