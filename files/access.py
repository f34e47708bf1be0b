"""Reading files within a cap, and writing them whole or not at all."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from bhfsp.instances import InputError

FilePath = str | os.PathLike[str]
_LOCKS_OPEN_FILES = os.name == "nt"


class _StandardInput(os.PathLike[str]):
    """Stands in for a file's path. Only the command line takes `-` for it."""

    def __fspath__(self) -> str:
        return "standard input"

    __str__ = __fspath__


STANDARD_INPUT = _StandardInput()


def read_bytes(path: FilePath, cap: int, what: str) -> bytes:
    too_large = InputError(f"the file is past the limit of {cap / 1e6:,.0f} MB for {what}")
    try:
        with _opened(path) as file:
            if path is not STANDARD_INPUT and os.fstat(file.fileno()).st_size > cap:
                raise too_large
            content = file.read(cap + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(content) > cap:
        raise too_large
    return content


def _opened(path: FilePath) -> AbstractContextManager[BinaryIO]:
    if path is not STANDARD_INPUT:
        return Path(path).open("rb")
    if sys.stdin is None:
        raise InputError("it is closed")
    return nullcontext(sys.stdin.buffer)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Puts the file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def check_writable(path: FilePath) -> None:
    """Refuses now what would fail only after a long solve."""
    folder = Path(path).parent
    with _failure_to_write(path):
        with suppress(FileNotFoundError, NotADirectoryError):
            Path(path).stat()  # from Python 3.14 on, `is_dir` hides that a name is too long
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not folder.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {folder}")
        if not _is_stream(Path(path)):
            _rehearse(path)


def _rehearse(path: FilePath) -> None:
    """Only trying tells: `os.access` knows nothing of Windows's permissions and locks."""
    target = Path(path).resolve()
    scratch = _scratch_beside(target, "")
    try:
        scratch.touch()
    except PermissionError:
        raise InputError(f"cannot write {path}: the folder {target.parent} is read-only") from None
    scratch.unlink()
    if _LOCKS_OPEN_FILES and target.exists():
        try:
            target.open("r+b").close()
        except PermissionError:
            raise InputError(
                f"cannot write {path}: it is read-only, or open in another program"
            ) from None


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yields a scratch path with the same suffix, which takes `path`'s place on success."""
    check_writable(path)
    if _is_stream(Path(path)):
        with _failure_to_write(path):
            yield Path(path)
        return
    target = Path(path).resolve()
    scratch = _scratch_beside(target, Path(path).suffix)
    try:
        with _failure_to_write(path):
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: FilePath, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None


@contextmanager
def _failure_to_write(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _scratch_beside(target: Path, suffix: str) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}{suffix}")


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()
