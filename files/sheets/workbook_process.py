"""Has calamine parse a workbook in a process of its own, whose memory and time are watched.

calamine holds a sheet as a full rectangle. So two cells far apart can take all memory, and then it
aborts, which must not take the user's program along.
"""

import pickle
import subprocess
import sys
import time
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

from bhfsp.files.sheets.workbook_server import Book
from bhfsp.instances import InputError, quoted

_MEMORY_FACTOR = 7  # the process may take this many times the limit on the file
_BYTES_A_SECOND = 2_000_000  # of that limit, which gives the time for one answer
_TOO_LARGE = "it is too large to read; delete any stray cells far from the table, or save it as CSV"


def parser_for(content: bytes, file_cap: int) -> "Parser | UnwatchedParser":
    """An application that embeds Python would start itself once more, and so gets no process."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return Parser(content, file_cap) if is_python else UnwatchedParser(content)


class UnwatchedParser:
    def __init__(self, content: bytes) -> None:
        self._book = self._try(lambda: Book(content))
        self.is_visible: dict[str, bool] = self._book.is_visible

    def rows(self, title: str, most: int | None = None) -> Iterator[list[Any]]:
        return _rows(self._try(lambda: self._book.pieces(title, most)))

    @staticmethod
    def _try(action: Callable[[], Any]) -> Any:
        try:
            return action()
        except Exception as error:
            raise _refusal(str(error)) from None


class Parser:
    def __init__(self, content: bytes, file_cap: int) -> None:
        import psutil

        script = Path(__file__).with_name("workbook_server.py")
        self._child = subprocess.Popen(
            [sys.executable, "-P", str(script), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        weakref.finalize(self, _end, self._child)
        self._cap, self._process = file_cap, None
        self._process = psutil.Process(self._ask(None))  # on Windows, the child is only a launcher
        self.is_visible: dict[str, bool] = self._ask(content)

    def rows(self, title: str, most: int | None = None) -> Iterator[list[Any]]:
        """From the sheet's first row and column on. `most` counts those that are filled."""
        return _rows(self._ask((title, most)))

    def _ask(self, request: Any) -> Any:
        with ThreadPoolExecutor(1) as pool:
            exchange = pool.submit(self._exchange, request)
            try:
                deadline = time.monotonic() + self._cap / _BYTES_A_SECOND
                while wait([exchange], 0.004).not_done:
                    if self._memory() > _MEMORY_FACTOR * self._cap or time.monotonic() > deadline:
                        raise InputError(_TOO_LARGE)
                error, answer = exchange.result()
            except BaseException:
                self._kill()
                raise
        if error:
            raise _refusal(error)
        return answer

    def _exchange(self, request: Any) -> tuple[str, Any]:
        assert self._child.stdin and self._child.stdout
        try:
            pickle.dump(request, self._child.stdin)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            if request is None:
                raise RuntimeError(f"{sys.executable} cannot start the workbook's reader") from None
            raise InputError(_TOO_LARGE) from None

    def _memory(self) -> int:
        import psutil

        with suppress(psutil.Error):
            return self._process.memory_info().rss if self._process else 0
        return 0

    def _kill(self) -> None:
        import psutil

        with suppress(psutil.Error):
            (self._process or self._child).kill()


def _rows(pieces: list[bytes]) -> Iterator[list[Any]]:
    while pieces:
        yield from pickle.loads(pieces.pop())


def _refusal(error: str) -> InputError:
    if "limit exceeded" in error:
        return InputError(_TOO_LARGE)
    return InputError(f"it is protected by a password, or no sound workbook: {quoted(error)}")


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    with suppress(OSError), child:
        pass
