"""A data file reads alike in the solution and in a submission, on every system.

Python's own default is Windows-1252 on Windows and UTF-8 elsewhere, and Excel saves either.
"""

import builtins
import codecs
import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

_LONGEST_READ = 64 * 2**20
_DEFAULTS = (None, "locale", "utf-8")
_open = io.open
_numpy: Any = np.lib._datasource  # type: ignore[attr-defined,unused-ignore]
_numpy_open = _numpy.open


def encoding_of(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(content, len(content) < _LONGEST_READ)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"


def _encoding(file: Any, mode: str, asked: str | None) -> str | None:
    """One that the code names is kept, but for UTF-8: pathlib names it unasked."""
    if "b" in mode or asked not in _DEFAULTS:
        return asked
    with suppress(OSError, TypeError, ValueError):
        if "r" in mode and os.path.isfile(os.fspath(file)):  # noqa: PTH113 (it may be bytes)
            with _open(file, "rb") as stream:
                return encoding_of(stream.read(_LONGEST_READ))
    return "utf-8"


def open_text(
    file: Any,
    mode: str = "r",
    buffering: int = -1,
    encoding: str | None = None,
    *more: Any,
    **options: Any,
) -> Any:
    """`open`, with the encoding that the file turns out to have."""
    return _open(file, mode, buffering, _encoding(file, mode, encoding), *more, **options)


def _for_numpy(
    path: Any, mode: str = "r", *more: Any, encoding: str | None = None, **options: Any
) -> Any:
    return _numpy_open(path, mode, *more, encoding=_encoding(path, mode, encoding), **options)


@contextmanager
def by_their_content() -> Iterator[None]:
    """Make `open`, pathlib and NumPy read a file in its own encoding. pandas always takes UTF-8."""
    places: list[tuple[Any, Callable[..., Any]]] = [
        (builtins, open_text),
        (io, open_text),
        (_numpy, _for_numpy),
    ]
    before = [module.open for module, _ in places]
    for module, function in places:
        module.open = function
    try:
        yield
    finally:
        for (module, _), function in zip(places, before, strict=True):
            module.open = function
