"""The files that the desk offers, and where it puts its own."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from kit.export.folder import LIST as EXPORTED
from kit.grading.collecting.collect import Submission, collect
from kit.grading.collecting.notebook_files import read_notebook
from kit.grading.gradebook.output_folder import file_stem, free_name, write_whole
from kit.grading.gradebook.results_file import RESULTS, read_results
from kit.grading.plain_text import digest
from kit.grading.platforms.moodle import Worksheet
from kit.notation.errors import KitError
from kit.notation.language import LANGUAGES, language
from kit.questions.personal_data import folded

HOME = "grading"
"""The desk's folder. Results go in a folder per solution, and in it a folder per class."""
UPLOADS, SAMPLES, RELEASED, LISTS = "_uploads", "_samples", "_released", "_classes"
_DEEPEST = 4
_MOST_FILES = 1500
_LARGEST_WORKSHEET = 2**20
_COURSE = ("notebooks", "exercises", "solutions")
_SOLVED = re.compile(r"(?im)^\s*#+\s*BEGIN SOLUTION")
_ASKS = re.compile(r"(?m)^\s*(kit\.)?question\(")
_IDENTIFIER = re.compile(r"""(?m)^[^#\n]*personal_data\(\s*(["'])(.*?)\1\s*\)""")
_CHECKS = re.compile(r"(?m)^\s*(kit\.)?check\(")


def working_folder() -> Path:
    """The course's folder, for a notebook in its ``notebooks/<language>``; else the notebook's."""
    here = Path.cwd()
    in_course = here.name in LANGUAGES and here.parent.name in _COURSE
    return here.parent.parent if in_course else here


@dataclass
class Found:
    solutions: list[Path] = field(default_factory=list)
    submissions: list[Path] = field(default_factory=list)
    worksheets: list[Path] = field(default_factory=list)


def _files(root: Path) -> Iterator[Path]:
    """Shallow files first, without environments, results, exports, or the other languages."""
    level = [root]
    for _ in range(_DEEPEST + 1):
        below = []
        for folder in level:
            _, folders, files = next(os.walk(folder), ("", [], []))
            if "conda-meta" in folders or {"pyvenv.cfg", RESULTS, EXPORTED}.intersection(files):
                continue
            yield from (folder / name for name in sorted(files) if not name.startswith("."))
            unwanted = {"__pycache__", "__MACOSX", "node_modules", RELEASED, SAMPLES}
            if folder.name in _COURSE:
                unwanted |= LANGUAGES.keys() - {language().code}
            kept = (name for name in sorted(folders) if name not in unwanted and name[0] != ".")
            below += [folder / name for name in kept]
        level = below[:_MOST_FILES]


def _code(path: Path) -> str:
    try:
        return "\n".join(cell.source for cell in read_notebook(path) if cell.kind == "code")
    except (KitError, OSError):
        return ""


def _is_worksheet(path: Path) -> bool:
    try:
        return path.stat().st_size < _LARGEST_WORKSHEET and bool(Worksheet(path.read_bytes(), ""))
    except (KitError, OSError):
        return False


def look_around(root: Path) -> Found:
    """Solutions, worksheets, and what could be graded: zips, then folders, then lone notebooks."""
    found, folders, notebooks = Found(), [], []
    for path in islice(_files(root), _MOST_FILES):
        ending, steps = path.suffix.lower(), path.relative_to(root).parts
        top = 3 if steps[:2] == (HOME, UPLOADS) else 1
        in_class = len(steps) > top and steps[0] not in _COURSE
        if ending == ".ipynb":
            if "grading_desk(" in (code := _code(path)):
                continue
            if _ASKS.search(code) and (_SOLVED.search(code) or not _CHECKS.search(code)):
                found.solutions.append(path)
            elif _CHECKS.search(code) and in_class:
                folders += [root.joinpath(*steps[:depth]) for depth in range(top, len(steps))[:2]]
            elif _CHECKS.search(code):
                notebooks.append(path)
        elif ending == ".zip":
            found.submissions.append(path)
        elif ending == ".csv" and _is_worksheet(path):
            found.worksheets.append(path)
    classes = (folder for folder in folders if "_assignsubmission_" not in folder.name)
    found.submissions += [*dict.fromkeys(classes), *notebooks]
    return found


def gradings(root: Path) -> list[Path]:
    """The folders of earlier results, the latest first."""
    files = [*root.glob(f"{HOME}/*/*/{RESULTS}"), *root.glob(f"*/{RESULTS}")]
    return [path.parent for path in sorted(files, key=lambda path: -path.stat().st_mtime)]


def class_lists(root: Path) -> list[Path]:
    """Those that were uploaded, which serve all year."""
    return sorted(path for path in (root / HOME / LISTS).glob("*") if path.is_file())


def keep(path: Path, content: bytes) -> Path:
    """Save a file, under another name if a different one has its own."""
    if path.exists() and not (path.is_file() and path.read_bytes() == content):
        path = free_name(path)
    write_whole(path, content)
    return path


def keep_uploads(root: Path, files: Mapping[str, bytes], place: str = UPLOADS) -> list[Path]:
    """Several files that came together stay together, in a folder of their own."""
    names = [
        re.sub(r'[\x00-\x1f<>:"/\\|?*]', "-", name).strip(". ")[-120:] or "x" for name in files
    ]
    folder = root / HOME / place
    if len(files) > 1:
        stamp = digest("".join(map(digest, files.values())), 6)
        folder /= f"{file_stem(Path(names[0]).stem)}-{stamp}"
    return [keep(folder / name, data) for name, data in zip(names, files.values(), strict=True)]


def _typed(submission: Submission) -> str:
    """The identifier in a file that no platform has put a name to, if it is plain to see."""
    if submission.participant or submission.name:
        return ""
    try:
        code = "\n".join(cell.source for cell in submission.cells() if cell.kind == "code")
    except (KitError, OSError):
        return ""
    return found[2] if (found := _IDENTIFIER.search(code)) else ""


def _may_be_one(first: str, second: str) -> bool:
    """Every class has its "exercise (1).ipynb": identifiers tell whether it is one student's."""
    first, second = folded(first), folded(second)
    return not first or not second or first == second


def results_home(root: Path, solution: Path) -> Path:
    """The folder that holds one folder of results for each class."""
    return root / HOME / file_stem(solution.stem)


def results_folder(root: Path, solution: Path, submissions: Path) -> Path:
    """Where this class was graded before, whatever its zip is now called; else a new folder.

    A teacher who downloads the class again, for one late student, must find their marks there.
    Most of that class must be there again, since its results are replaced.
    """
    parent = results_home(root, solution)
    now = {one.participant or one.name or one.file: _typed(one) for one in collect(submissions)}
    overlaps = {}
    for path in sorted(parent.glob(f"*/{RESULTS}")):
        if (earlier := read_results(path.parent)) and earlier.rows:
            then = {row.participant or row.name or row.file: row.identifier for row in earlier.rows}
            both = sum(_may_be_one(now[who], then[who]) for who in now.keys() & then.keys())
            if 2 * both > len(then):
                overlaps[path.parent] = both / (len(now) + len(then) - both)
    if overlaps:
        return max(overlaps, key=overlaps.__getitem__)
    folder = parent / file_stem(submissions.name if submissions.is_dir() else submissions.stem)
    return free_name(folder) if (folder / RESULTS).exists() else folder
