"""Reading files within a cap, and writing them whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bhfsp.instances._errors import InputError

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath, cap: int, what: str) -> bytes:
    too_large = InputError(f"the file is past the limit of {cap / 1e6:,.0f} MB for {what}")
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > cap:
                raise too_large
            content = file.read(cap + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if len(content) > cap:
        raise too_large
    return content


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
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(folder, os.W_OK) and not _is_stream(Path(path)):
        raise InputError(f"cannot write {path}: the folder {folder} is read-only")


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yields a scratch path with the same suffix, which takes `path`'s place on success."""
    check_writable(path)
    if _is_stream(Path(path)):
        yield Path(path)
        return
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: FilePath, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()
