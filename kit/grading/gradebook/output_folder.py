"""Writing into the output folder without ever losing something of the teacher's."""

import hashlib
import itertools
import os
import re
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path

from kit.grading.plain_text import digest
from kit.notation.errors import error
from kit.notation.language import text

OWN = ".kit"
"""The sub-folder of the kit's own records."""
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)")


def file_stem(words: str) -> str:
    """A name that every system accepts for a file."""
    stem = re.sub(r"[^\w\- ]+", "-", unicodedata.normalize("NFC", words))[:50].strip("- ") or "x"
    return f"{stem}-" if _RESERVED.fullmatch(stem) else stem


def _file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


def _draft(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".{os.getpid()}.draft")


def _replace(draft: Path, path: Path) -> None:
    try:
        draft.replace(path)
    except PermissionError:  # Windows: an antivirus holds a new file for a moment, Excel for good
        time.sleep(0.2)
        draft.replace(path)


def write_whole(path: Path, content: bytes, *, precious: bool = False) -> None:
    """Whenever the process stops, the file is the old one or the new one.

    If it is `precious`, that holds through a power cut too, at the cost of waiting for the disk.
    """
    draft = _draft(path)
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            if precious:
                stream.flush()
                os.fsync(stream.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def free_name(path: Path, label: str = "") -> Path:
    """``grades (label 1).csv``, with the first number that is not taken."""
    names = (path.with_stem(f"{path.stem} ({f'{label} {n}'.strip()})") for n in itertools.count(1))
    return next(name for name in names if not name.exists())


class Output:
    """The reports of a folder. It knows the files that it wrote from those edited since.

    A digest is noted before its file is put in place, so a kill between the two misleads no one.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.notices: list[str] = []
        self.set_aside: list[str] = []
        self._journal = folder / OWN / "written.txt"
        self._written: dict[Path, str] = {}
        try:
            self._journal.parent.mkdir(parents=True, exist_ok=True)
            self._journal.touch()
            self._known = set(self._journal.read_text("ascii", "replace").split())
        except OSError as cause:
            raise error("grade.cannot_write", file=folder, cause=cause.strerror) from None

    def write(self, name: str, content: bytes) -> Path:
        """Put a report in place, and return where it went."""
        path, mark = self.folder / name, digest(content)
        if path.is_file() and self._holds(path) == mark:
            self._written[path] = mark
            return path
        return self.build(name, lambda draft: draft.write_bytes(content))

    def build(self, name: str, make: Callable[[Path], object]) -> Path:
        """`write`, for a report that `make` writes at the path that it is given."""
        path = self.folder / name
        try:
            draft = _draft(path)
            try:
                make(draft)
                return self._place(draft, path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as cause:
            raise error("grade.cannot_write", file=path, cause=cause.strerror) from None

    def _place(self, draft: Path, path: Path) -> Path:
        mark = _file_digest(draft)
        with self._journal.open("a", encoding="ascii") as journal:
            journal.write(f"\n{mark}")
        try:
            self._overwrite(draft, path, mark)
        except PermissionError:
            locked, path = path, self._stand_in(path)
            self._overwrite(draft, path, mark)
            self.notices.append(text("grade.file_open", file=locked.name, other=path.name))
        self._written[path] = mark
        return path

    def _overwrite(self, draft: Path, path: Path, mark: str) -> None:
        held = _file_digest(path) if path.exists() else None
        if held == mark:
            return
        if held is not None and held not in self._known:
            aside = free_name(path, text("grade.edited"))
            path.rename(aside)
            self.set_aside.append(text("grade.file_edited", file=path.name, other=aside.name))
        _replace(draft, path)

    def _stand_in(self, path: Path) -> Path:
        other = path.with_stem(f"{path.stem} ({text('grade.new')})")
        try:
            if self._holds(other) in self._known:
                other.unlink()
        except PermissionError:
            pass
        return free_name(path, text("grade.new")) if other.exists() else other

    @staticmethod
    def _holds(path: Path) -> str | None:
        try:
            return _file_digest(path)
        except OSError:
            return None

    def finish(self, *patterns: str) -> None:
        """Remove the earlier reports that match and were not written again, unless edited."""
        kept = set(self._written.values())
        for path in itertools.chain.from_iterable(map(self.folder.glob, patterns)):
            if path not in self._written and (held := self._holds(path)) in self._known:
                try:
                    path.unlink()
                except OSError:
                    kept.add(held or "")
        # A file that was open stays ours, for when it is closed.
        kept |= self._known & {self._holds(path) or "" for path in self.folder.glob("*.*")}
        write_whole(self._journal, "\n".join(sorted(kept)).encode("ascii"))
