"""`write`: an instance or a result as a file."""

from bhfsp.instances._document import format_result
from bhfsp.instances._files import FilePath, write_text
from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Result
from bhfsp.instances._text import format_text


def write(content: Instance | Result, path: FilePath) -> None:
    """Writes an instance as plain text, or a result as JSON."""
    write_text(
        path, format_text(content) if isinstance(content, Instance) else format_result(content)
    )
