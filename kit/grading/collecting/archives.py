"""The files of a folder or a zip, listed without being read.

A zip is never unpacked: an entry is read into memory when it is needed, up to a limit. So no name
in a zip can lead anywhere on the disk. Links are not followed, in a folder or in a zip.
"""

import io
import lzma
import os
import stat
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from kit.grading.platforms.author import Parts
from kit.notation.errors import KitError, error, quoted

MEGABYTE = 2**20
LARGEST_FILE = 64 * MEGABYTE
LARGEST_UNPACKED = 4096 * MEGABYTE
MOST_FILES = 50_000
# The class's zip, a student's zip in it, and that one zipped again by mistake.
DEEPEST_ZIP = 3

_LONGEST_NAME, _DEEPEST_FOLDER = 255, 30
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
_HIDDEN_CLUTTER = (".ipynb_checkpoints", ".virtual_documents", ".ds_store", ".git", ".venv")
_READING_FAULTS = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)
_UTF8_NAME, _ENCRYPTED, _UNICODE_PATH = 0x800, 0x1, 0x7075


@dataclass(frozen=True)
class Entry:
    """A file or a folder. `read` gives its bytes, or raises a KitError that says why not."""

    parts: Parts
    size: int
    read: Callable[[], bytes] = field(repr=False, compare=False)
    is_folder: bool = False


class Allowance:
    """Counts what a whole batch holds, and refuses it as soon as that is too much."""

    def __init__(self) -> None:
        self._files = self._bytes = 0

    def spend(self, unpacked: int = 0) -> None:
        """Count one more file. One that is too large to be read adds nothing to the size."""
        self._files += 1
        self._bytes += unpacked if unpacked <= LARGEST_FILE else 0
        if self._files > MOST_FILES:
            raise error("collect.too_many_files", most=MOST_FILES)
        if self._bytes > LARGEST_UNPACKED:
            raise error("collect.too_large_unpacked", most=LARGEST_UNPACKED // MEGABYTE)


def refusal(key: str, /, **values: object) -> Callable[[], bytes]:
    """A `read` that says why there is nothing to read."""

    def read() -> bytes:
        raise error(key, **values)

    return read


def is_clutter(name: str) -> bool:
    """Whether a file or folder was left by a system or by Jupyter, and not by a student."""
    name = name.lower()
    return name in _CLUTTER or name in _HIDDEN_CLUTTER or name.startswith(("._", "~$", ".~"))


def on_disk(path: Path, parts: Parts | None = None) -> Entry:
    """The entry for one file."""

    def read() -> bytes:
        try:
            with path.open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                return file.read(size) if size <= LARGEST_FILE else _too_large()
        except OSError as fault:
            raise error("collect.cannot_open", why=fault.strerror) from None

    try:
        size = path.stat().st_size
    except OSError:
        size = 0
    return Entry(parts or (_tidy(path.name),), size, read)


def is_link(path: Path) -> bool:
    """Whether this is a symbolic link or, on Windows, a junction."""
    junction = 0xA0000003
    return path.is_symlink() or getattr(path.lstat(), "st_reparse_tag", 0) == junction


def in_folder(root: Path, exclude: Collection[Path], allowance: Allowance) -> Iterator[Entry]:
    """Every file under a folder, and its empty folders. Both `root` and `exclude` are resolved."""
    waiting: list[tuple[Path, Parts]] = [(root, ())]
    while waiting:
        folder, above = waiting.pop()
        try:
            paths = [path for path in sorted(folder.iterdir()) if not is_clutter(path.name)]
            links = {path for path in paths if is_link(path)}
        except OSError as fault:
            if not above:
                raise error("collect.cannot_open", why=fault.strerror) from None
            yield Entry(above, 0, refusal("collect.cannot_open", why=fault.strerror), True)
            continue
        if above and not paths:
            yield Entry(above, 0, refusal("collect.no_notebook"), is_folder=True)
        for path in paths:
            allowance.spend()
            parts = (*above, _tidy(path.name))
            if path in exclude:
                continue
            if path in links:
                yield Entry(parts, 0, refusal("collect.link"))
            elif path.is_dir():
                waiting.append((path, parts))
            elif path.is_file():
                yield on_disk(path, parts)


def in_zip(path: Path, allowance: Allowance) -> list[Entry]:
    """Every file of the class's zip, which stays open for as long as one of them is kept."""
    try:
        archive = zipfile.ZipFile(path)
    except _READING_FAULTS:
        raise error("collect.bad_batch", path=quoted(path.name)) from None
    return list(_members(lambda: archive, (), allowance))


def with_zips_opened(entries: list[Entry], allowance: Allowance) -> list[Entry]:
    """The entries, with each student's zip standing as a folder of the same name."""

    @lru_cache(maxsize=DEEPEST_ZIP)
    def opened(entry: Entry, read: Callable[[], bytes]) -> zipfile.ZipFile:
        content = read()
        try:
            return zipfile.ZipFile(io.BytesIO(content))
        except _READING_FAULTS:
            raise error("collect.bad_zip") from None

    def expanded(entry: Entry, depth: int) -> Iterator[Entry]:
        if entry.is_folder or not entry.parts[-1].lower().endswith(".zip"):
            yield entry
            return
        archive = partial(opened, entry, entry.read)
        try:
            if depth >= DEEPEST_ZIP:
                raise error("collect.zip_too_deep")
            # One student's zip must not cost the whole class its marks.
            members = list(_members(archive, entry.parts, Allowance()))
            if len(members) > MOST_FILES // 10:
                raise error("collect.too_many_files", most=MOST_FILES // 10)
        except KitError as fault:
            yield Entry(entry.parts, 0, partial(_fail, str(fault)))
            return
        if not members:
            yield Entry(entry.parts, 0, refusal("collect.no_notebook"))
        for member in members:
            allowance.spend(member.size)
            yield from expanded(member, depth + 1)

    return [found for entry in entries for found in expanded(entry, 1)]


def _fail(message: str) -> bytes:
    raise KitError(message)


def _too_large() -> bytes:
    raise error("collect.too_large", most=LARGEST_FILE // MEGABYTE)


def _members(
    archive: Callable[[], zipfile.ZipFile], above: Parts, allowance: Allowance
) -> Iterator[Entry]:
    for member in archive().infolist():
        allowance.spend(member.file_size)
        name = _name(member).replace("\\", "/")
        steps = [_tidy(step) for step in name.split("/") if step not in ("", ".", "..")]
        steps = [step[-_LONGEST_NAME:] for step in steps[-_DEEPEST_FOLDER:]]
        if not steps or any(map(is_clutter, steps)):
            continue
        parts = (*above, *steps)
        if name.endswith("/"):
            yield Entry(parts, 0, refusal("collect.no_notebook"), is_folder=True)
        elif stat.S_ISLNK(member.external_attr >> 16):
            yield Entry(parts, 0, refusal("collect.link"))
        else:
            yield Entry(parts, member.file_size, partial(_read_member, archive, member))


def _read_member(archive: Callable[[], zipfile.ZipFile], member: zipfile.ZipInfo) -> bytes:
    if member.file_size > LARGEST_FILE:
        _too_large()
    if member.flag_bits & _ENCRYPTED:
        raise error("collect.password")
    # zipfile bounds what it inflates at a time for these two methods alone.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise error("collect.zip_method")
    try:
        with archive().open(member) as file:
            return file.read(member.file_size + 1)
    except _READING_FAULTS:
        raise error("collect.bad_zip") from None


def _name(member: zipfile.ZipInfo) -> str:
    """An entry's name, which only recent tools declare as UTF-8."""
    if member.flag_bits & _UTF8_NAME:
        return member.orig_filename
    extra = member.extra
    while len(extra) >= 4:
        kind, length = struct.unpack_from("<HH", extra)
        if kind == _UNICODE_PATH and length > 5:
            return extra[9 : 4 + length].decode("utf-8", "replace")
        extra = extra[4 + length :]
    return _legacy(member.orig_filename.encode("cp437"))


def _legacy(name: bytes) -> str:
    """UTF-8 (macOS), else the code page of Windows in which the name reads as French or English."""
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        readings = [name.decode(page, "replace") for page in ("cp850", "cp1252")]
        return max(readings, key=lambda one: sum(c in "éèêëàâäçîïôöùûüñÉÈÇ" for c in one))


def _tidy(name: str) -> str:
    """One spelling for an accent (macOS has another), and nothing that a terminal would obey."""
    if any("\udc80" <= character <= "\udcff" for character in name):
        name = _legacy(os.fsencode(name))
    name = unicodedata.normalize("NFC", name)
    return "".join("_" if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
