"""Saving a sheet or a table without ever replacing a file that somebody has worked on."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from kit.notation.errors import error, quoted

_SEALS = {"html": "<!-- kit {} -->\n", "tex": "% kit {}\n", "xlsx": "kit {}"}
_saved: set[bytes] = set()
"""The fingerprints of what this process has saved: a CSV file has no room for its own."""


def _seal(body: bytes, kind: str) -> bytes:
    return _SEALS[kind].format(hashlib.sha256(body).hexdigest()[:16]).encode("ascii")


def sealed(body: bytes, kind: str) -> bytes:
    """A file that ends on its own fingerprint, which any edit spoils."""
    if kind == "xlsx":  # a zip ends on the length of its comment, which the seal becomes
        body = body[:-2] + len(_seal(b"", kind)).to_bytes(2, "little")
    return body + _seal(body, kind) if kind in _SEALS else body


def _is_untouched(data: bytes, kind: str) -> bool:
    if kind not in _SEALS:
        return hashlib.sha256(data).digest() in _saved
    length = len(_seal(b"", kind))
    return data[-length:] == _seal(data[:-length], kind)


def save(
    path: str | os.PathLike[str],
    content: Callable[[str], bytes],
    kind_of: Callable[[str], str],
    overwrite: bool,
    refusal: str,
) -> Path:
    """Write the content for the path's suffix. `refusal` is the message for a file in the way."""
    if not isinstance(path, str | os.PathLike):
        kind_of(f"{quoted(path)} ")
    target = Path(path).expanduser()
    kind = kind_of(target.suffix or target.name + " ")
    data = content(kind)
    try:
        earlier = target.read_bytes() if not overwrite and target.exists() else b""
        if earlier and earlier != data and not _is_untouched(earlier, kind):
            raise error(refusal, path=quoted(str(path)))
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(data)
    except OSError as cause:
        raise error("sheet.unwritable", path=quoted(str(path)), cause=cause.strerror) from None
    _saved.add(hashlib.sha256(data).digest())
    return target
