"""The folder of an export. It lists what was written, so that nothing else is ever replaced."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kit.files import write_over
from kit.notation.errors import error

LIST = ".kit-export.json"
FORMAT = 1


def write_export(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all the files, named with forward slashes, or none if one would replace someone's.

    What an earlier export left there goes, unless it was edited since.
    """
    if folder.exists() and not folder.is_dir():
        raise error("export.not_a_folder", folder=folder)
    earlier = _listed(folder)
    digests = {name: _digest(content) for name, content in files.items()}
    for name, digest in digests.items():
        if os.path.lexists(folder / name) and not _holds(folder / name, digest, earlier.get(name)):
            raise error("export.in_the_way", file=folder / name)
    for name, content in files.items():
        write_over(folder / name, content)
    for name in earlier.keys() - files.keys():
        path = folder / name
        if path.resolve().is_relative_to(folder.resolve()) and _holds(path, earlier[name]):
            path.unlink()
            with suppress(OSError):  # unless it holds other files
                path.parent.rmdir()
    write_over(folder / LIST, json.dumps({"format": FORMAT, "files": digests}, indent=1).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _holds(path: Path, *digests: str | None) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) in digests


def _listed(folder: Path) -> dict[str, str]:
    """With a damaged list, or one of a later format, no file is known to be the export's."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        stored = json.loads((folder / LIST).read_bytes())
        if stored["format"] == FORMAT:
            return dict(stored["files"])
    return {}
