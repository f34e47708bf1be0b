"""Machine code on disk. The cache only saves time: nothing that is wrong with it stops a solve."""

import hashlib
import os
import uuid
import zlib
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

import platformdirs

from bhfsp.jit import target


def load(key: str) -> bytes | None:
    """The code that was saved under the key, if it is whole, which zlib's checksum tells."""
    try:
        return zlib.decompress(_path(key).read_bytes())
    except (OSError, zlib.error):
        return None


def save(key: str, code: bytes) -> None:
    """A file appears whole or not at all, however many processes write it at once."""
    path = _path(key)
    scratch = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch.write_bytes(zlib.compress(code))
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def _path(key: str) -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bhfsp")
    name = hashlib.sha256((target.description() + key).encode()).hexdigest()[:32]
    return Path(root, f"kernels-{_sources_digest()}", name)


@cache
def _sources_digest() -> str:
    """Any change in any kernel makes a new folder, as its callers hold copies of it."""
    digest = hashlib.sha256()
    for package in "jit", "heuristics", "proof":
        for source in sorted(Path(str(files(f"bhfsp.{package}"))).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
