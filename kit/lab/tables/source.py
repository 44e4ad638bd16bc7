"""From what the user gives (a path, pasted text, bytes, an upload) to bytes, then to text."""

import codecs
import difflib
import os
import re
from collections.abc import Mapping
from pathlib import Path

from kit.lab.tables.notes import Notes
from kit.lab.tables.table import listed
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import text

LARGEST_FILE = 100_000_000
"""In bytes: a million rows of eight columns."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_EXPECTED = set("éèêàâçôîïùûëÉäöüßñáíóúµ°²³±×·’\u00a0")
_CONTROL = [chr(code) for code in range(1, 32) if chr(code) not in "\t\n\v\f\r\x1b"]
_NATIVE = {
    "latispro": (".ltp",),
    "jeulin": (".lab", ".labx"),
    "native": (".cmbl", ".gambl", ".qmbl", ".cap", ".spklab", ".numbers", ".sn3", ".sn6"),
}


def load(source: object) -> tuple[bytes | str, str]:
    """The content (text if it was pasted, else bytes), and the file's name if it has one."""
    if isinstance(source, str) and _is_pasted(source):
        return _bounded(source), ""
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(os.fsdecode(source)))  # noqa: PTH111 (never raises)
        return _file(path), path.name
    if isinstance(source, bytes | bytearray | memoryview):
        return _bounded(bytes(source)), ""
    if isinstance(source, Mapping) and "content" in source:  # a file of ipywidgets' FileUpload
        return load(source["content"])[0], str(source.get("name", ""))
    if callable(read := getattr(source, "read", None)):
        try:
            content = read(LARGEST_FILE + 1)
        except (OSError, ValueError) as cause:
            raise error("tables.unreadable", given=quoted(source), cause=cause) from None
        return _bounded(content), str(getattr(source, "name", ""))
    if isinstance(files := getattr(source, "value", source), tuple):  # the FileUpload itself
        if len(files) == 1 and isinstance(files[0], Mapping):
            return load(files[0])
        if not files:
            raise error("tables.no_upload")
    raise error("tables.not_a_source", given=quoted(source))


def _is_pasted(typed: str) -> bool:
    """One line is a file's name, unless it is plainly a row of numbers."""
    if re.fullmatch(r"[A-Za-z]:[^;]*\.\w{2,4}|[^;\d]*\.[A-Za-z]\w{1,3}", typed[:300]):
        return False  # "C:\new\table.csv" holds a line feed and a tab
    if "\n" in typed or "\r" in typed or not typed.strip():
        return True
    is_row = re.search(r"\d[;\t, ]+[-+−]?\d", typed) and not re.search(r"\.[A-Za-z]|\\", typed)
    return bool(is_row) and not os.path.exists(typed)  # noqa: PTH110 (never raises)


def _bounded(content: bytes | str) -> bytes | str:
    if len(content) > LARGEST_FILE:
        raise error("tables.too_large", most=LARGEST_FILE // 10**6)
    return content


def _file(path: Path) -> bytes | str:
    name = str(path)
    if re.match(r"https?:", name):
        raise error("tables.address")
    if re.search("[\x00-\x1f]", name):
        raise error("tables.backslashes")
    try:
        if path.is_dir():
            raise error("tables.folder", given=quoted(name))
        if not path.is_file():
            raise _not_found(path)
        with path.open("rb") as file:
            return _bounded(file.read(min(path.stat().st_size, LARGEST_FILE) + 1))
    except (OSError, UnicodeError) as cause:
        reason = getattr(cause, "strerror", cause)
        raise error("tables.unreadable", given=quoted(name), cause=reason) from None


def _not_found(path: Path) -> KitError:
    names = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
    near = difflib.get_close_matches(path.name, names, n=3, cutoff=0.7)
    hint = " " + text("tables.near", names=listed(near)) if near else ""
    return error(
        "tables.not_found", given=quoted(path.name), folder=path.parent.resolve(), hint=hint
    )


def refuse_native(name: str) -> None:
    """Stop at a format that only its own software reads, and say how to export from it."""
    for software, suffixes in _NATIVE.items():
        if name.lower().endswith(suffixes):
            raise error(f"tables.{software}")


def decode(content: bytes, encoding: str | None = None) -> str:
    """The text of a file. Digits are the same in all code pages: only names depend on a guess."""
    encoding = encoding or _marked_encoding(content)
    if encoding is None:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            return content.decode("utf-8")
        except UnicodeDecodeError:
            return _legacy(content)
    try:
        return content.decode(encoding)
    except (LookupError, TypeError, ValueError):
        raise error("tables.encoding", given=quoted(encoding)) from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _legacy(content: bytes) -> str:
    """Windows, old Macs or DOS, whichever gives likely letters; lines in UTF-8 stay in UTF-8."""
    high = re.sub(rb"[\x00-\x7f]+", b"", content[:100_000])
    page = max(
        _CODE_PAGES, key=lambda page: sum(c in _EXPECTED for c in high.decode(page, "replace"))
    )

    def line(raw: bytes) -> str:
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            return raw.decode(page, "replace")

    return "\n".join(map(line, content.split(b"\n")))


def cleaned(content: str, notes: Notes) -> str:
    """Text with one kind of line end; KitError if it is not a text table at all."""
    content = content.lstrip("\ufeff").rstrip("\x1a\x00")
    start = content[:2000].lstrip()
    if start.startswith("<BLOC-") or "TCourbe" in start:
        raise error("tables.latispro")
    if any(control in content for control in _CONTROL) or start.startswith(("%PDF", "{\\rtf")):
        raise error("tables.not_a_table")
    if start.startswith("version https://git-lfs"):
        raise error("tables.not_a_table")
    if "\r" in content:
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _without_nul(content, notes) if "\x00" in content else content


def _without_nul(content: str, notes: Notes) -> str:
    """Some loggers write a NUL beside a cell. Several, or one within a cell, replace lost text."""

    def line(at: int) -> int:
        return content.count("\n", 0, at) + 1

    if inside := re.search(r"[^\s;\x00]\x00+[^\s;,\x00]", re.sub(r",(?=\x00)", ";", content)):
        raise error("tables.nul_inside", line=line(inside.start()))
    if (lost := content.find("\x00\x00")) >= 0:
        notes.say("nul_run", doubt=True, line=line(lost))
    else:
        notes.say("nul", count=content.count("\x00"))
    return content.replace("\x00", "")
