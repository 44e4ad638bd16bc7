"""Bring one file of a working folder up to date, without ever changing a student's work."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from kit.files import draft_of, write_new
from kit.notation.language import text
from kit.workspace.record import Record, digest


@dataclass
class Changes:
    """What laying out the course did, with paths relative to the working folder.

    `offered` are new versions put beside a touched file, and `postponed` the files that could not
    be updated this time. `ahead` says that a later kit came first, so that nothing was updated.
    """

    added: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    offered: list[Path] = field(default_factory=list)
    postponed: list[Path] = field(default_factory=list)
    ahead: bool = False


def update(folder: Path, file: Path, content: bytes, record: Record, changes: Changes) -> None:
    """Replace a file that is as it was released, or else offer `content` beside it, once."""
    name, target = file.as_posix(), folder / file
    if _holds(target, content):
        return
    if _replace_released(target, content, name, record):
        changes.updated.append(file)
    elif record.given.get(name) != digest(content):
        for number in count(1):
            label = text("workspace.new_version") + (f" {number}" if number > 1 else "")
            offer = target.with_stem(f"{target.stem} ({label})")
            if (
                _holds(offer, content)
                or write_new(offer, content)
                or _replace_released(offer, content, name, record)
            ):
                changes.offered.append(offer.relative_to(folder))
                return


def _holds(target: Path, content: bytes) -> bool:
    with suppress(OSError):
        return digest(target.read_bytes()) == digest(content)
    return False


def _replace_released(target: Path, content: bytes, name: str, record: Record) -> bool:
    def untouched() -> bool:
        # A link is the user's own arrangement, whatever it leads to.
        plain = target.is_file() and not target.is_symlink()
        return plain and record.is_released(name, target.read_bytes())

    if not untouched():
        return False
    with draft_of(target, content) as draft:
        if not untouched():  # JupyterLab may be open, and have saved it meanwhile
            return False
        draft.replace(target)
    return True
