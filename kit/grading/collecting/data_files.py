"""The data files that a notebook names, and where they go beside it."""

import posixpath
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from kit.grading.collecting.archives import is_clutter, is_link, on_disk
from kit.grading.platforms.capytale import is_the_kit

# How far above the notebook a file may lie, as in "../../notebooks/data/ph.csv".
MOST_STEPS_UP = 3
MOST_NAMES = 2_000

_STRING = re.compile(
    r"""(?P<writes>\b(?:save\w*|to_csv|to_excel)\(\s*)?[rRfF]{0,2}"""
    r"""(?:"(?P<double>[^"\n]{1,250})"|'(?P<single>[^'\n]{1,250})')"""
)
_IMPORT = re.compile(r"^[ \t]*(?:import|from|%run)[ \t]+(\w+)", re.MULTILINE)
_JOINED = re.compile(r"""join\(|['")] ?/ ?f?['"]""")  # Path("data") / "ph.csv"
_ABSOLUTE = re.compile(
    r"""(?<=["'])(?:[A-Za-z]:[\\/]|\\\\|~/|/(?:content|home|Users|Volumes|mnt|media)/)"""
    r"""(?:[^"\n,()]{0,250}?[\\/])?(?P<name>[^"'\n\\/]{1,120}\.\w{1,8})(?=["'])"""
)
_FIELD = re.compile(r"\{[^{}]*\}|%\d*[ds]")
_FILE_NAME = re.compile(r".*\.\w{1,8}")


@dataclass(frozen=True)
class DataFile:
    """A file for a run. Its `name` is relative to the notebook, with forward slashes."""

    name: str
    size: int
    read: Callable[[], bytes] = field(repr=False, compare=False)


def can_be_data(name: str) -> bool:
    """A notebook or a zip could be the solution or a classmate's work, under any name."""
    last = posixpath.basename(name.lower())
    return ".ipynb" not in last and not last.endswith(".zip") and not is_the_kit(last)


def folded(name: str) -> str:
    """A file's name as Windows and macOS compare it."""
    return unicodedata.normalize("NFC", name.replace("\\", "/")).casefold()


def stays_near(name: str) -> bool:
    """Whether a normalised path is relative, and climbs no more than a scratch folder allows."""
    name = name.replace("\\", "/")
    return not name.startswith("/") and ":" not in name and name.count("../") <= MOST_STEPS_UP


class Names:
    """The paths that some code spells out. In ``f"run{i}.csv"``, the field stands for anything."""

    def __init__(self, code: Iterable[str]) -> None:
        spelled = dict.fromkeys(name for source in code for name in _spelled(source))
        self.paths = [name for name in spelled if stays_near(name)][:MOST_NAMES]
        self._exact: dict[str, list[str]] = {}
        for name in self.paths:
            self._exact.setdefault(folded(name), []).append(name)
        self._file_names = set(map(posixpath.basename, self._exact))
        self._patterns = [
            folded(name).replace("[", "[[]")
            for name in self.paths
            # A name with no ending, or hardly more than fields, is a label and not a file.
            if 0 < name.count("*") <= 3 and _FILE_NAME.fullmatch(name)
        ]

    def may_name(self, file_name: str) -> bool:
        """A quick first test, on the last part of a path."""
        return bool(self._patterns) or folded(file_name) in self._file_names

    def spellings(self, name: str) -> list[str]:
        """The names under which the code looks for this file; none if it does not."""
        key = folded(name)
        if key in self._exact:
            return self._exact[key]
        matches = any(
            pattern.count("/") == key.count("/") and fnmatchcase(key, pattern)
            for pattern in self._patterns
        )
        return [name] if matches else []


def _spelled(source: str) -> Iterator[str]:
    for line in source.splitlines():
        if line.lstrip().startswith("#"):
            continue
        # A file that the code writes holds results, not data.
        found = [
            match["double"] or match["single"]
            for match in _STRING.finditer(line)
            if not match["writes"]
        ]
        if len(found) > 1 and _JOINED.search(line):
            found.append("/".join(found[:2]))
        for name in found:
            yield posixpath.normpath(_FIELD.sub("*", name).replace("\\\\", "\\"))
    for module in _IMPORT.findall(source):
        yield f"{module}.py"


def has_absolute_path(source: str) -> bool:
    """Whether some code names a file by its place on one computer, or on Colab."""
    return _ABSOLUTE.search(source) is not None


def with_local_paths(source: str, names: Iterable[str]) -> str:
    """The code with each such path replaced by the data file of the same name, if there is one."""
    local = {posixpath.basename(folded(name)): name.replace("\\", "/") for name in names}
    return _ABSOLUTE.sub(lambda path: local.get(folded(path["name"]), path[0]), source)


def named_files(notebook: Path, code: Iterable[str]) -> list[DataFile]:
    """The files beside a notebook on disk that its code names. Never a notebook, nor a link."""
    names = Names(code)
    folders = {posixpath.dirname(name.replace("\\", "/")) for name in names.paths}
    found: dict[str, DataFile] = {}
    for folder in sorted(folders):
        for path in _plain_files(notebook.resolve().parent, folder):
            # "tp.html" beside "tp.ipynb" is that notebook, exported.
            if not can_be_data(path.name) or is_export(path.name, notebook.stem):
                continue
            for name in names.spellings(posixpath.join(folder, path.name)):
                entry = on_disk(path)
                found[name] = DataFile(name, entry.size, entry.read)
    return list(found.values())


def is_export(name: str, stem: str) -> bool:
    """Whether a file is the notebook with this stem, saved as a page or a script."""
    return folded(name) in {folded(f"{stem}.{kind}") for kind in ("py", "html", "pdf", "md", "tex")}


def _plain_files(start: Path, folder: str) -> list[Path]:
    try:
        for step in filter(None, folder.split("/")):
            start = start.parent if step == ".." else start / step
            if is_link(start) or is_clutter(step):
                return []
        return [path for path in sorted(start.iterdir()) if path.is_file() and not is_link(path)]
    except (OSError, ValueError):
        return []
