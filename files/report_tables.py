"""Tables as plain text, Markdown, LaTeX and HTML. Whatever a cell says stays text."""

import html
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from tabulate import tabulate

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "α": r"$\alpha$",
}


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""

    def text(self) -> str:
        return "\n\n".join(filter(None, [self.title, self._body("simple", str), self.note]))

    def markdown(self) -> str:
        parts = f"## {self.title}", self._body("pipe", _markdown), _markdown(self.note)
        return "\n\n".join(filter(None, parts)) + "\n"

    def latex(self) -> str:
        caption = _latex(f"{self.title}. {self.note}".strip())
        body = self._body("latex_raw", _latex)
        lines = r"\begin{table}\centering\small", rf"\caption{{{caption}}}", body, r"\end{table}"
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        note = f"<p>{html.escape(self.note)}</p>" if self.note else ""
        return f"<h2>{html.escape(self.title)}</h2>\n{self._body('html', str)}\n{note}"

    def _body(self, style: str, escape: Any) -> str:
        columns = list(zip(*self.rows, strict=True))
        cells = [list(map(escape, row)) for row in zip(*map(_texts, columns), strict=True)]
        align = [
            "left" if any(isinstance(c, str) for c in column) else "right" for column in columns
        ]
        header = list(map(escape, self.header))
        return tabulate(cells, header, style, disable_numparse=True, colalign=align or None)


def _texts(column: Sequence[Any]) -> list[str]:
    """Its numbers all have the decimals of the one that needs the most."""
    floats = {cell for cell in column if isinstance(cell, float)}
    decimals = max(
        (len(np.format_float_positional(cell, 12, trim="0").partition(".")[2]) for cell in floats),
        default=0,
    )
    return [
        f"{cell:.{decimals}f}"
        if floats and isinstance(cell, int | float)
        else "-"
        if cell is None
        else str(cell)
        for cell in column
    ]


def _markdown(text: str) -> str:
    # An underscore within a word is no emphasis.
    return re.sub(r"[\\`*|<>\[\]$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
