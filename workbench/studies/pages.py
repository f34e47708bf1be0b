"""What the HTML pages of a study and of `whatif` share."""

import base64
from html import escape
from pathlib import Path

STYLE = (
    "body{font:15px system-ui,sans-serif;max-width:60em;margin:2em auto}img{max-width:100%}"
    "table{border-collapse:collapse}td,th{padding:.15em .8em;border-bottom:1px solid #ddd}"
)


def embedded_png(path: Path, description: str) -> str:
    picture = base64.b64encode(path.read_bytes()).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{picture}">'
