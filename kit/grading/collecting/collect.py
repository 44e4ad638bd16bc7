"""From what the teacher was handed (a notebook, a folder or a zip) to a list of submissions."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from kit.grading.collecting import archives
from kit.grading.collecting.archives import Entry
from kit.grading.collecting.attachments import Finder, files_beside, own_files, shared_files
from kit.grading.collecting.data_files import (
    DataFile,
    Names,
    folded,
    has_absolute_path,
    with_local_paths,
)
from kit.grading.collecting.file_names import (
    bears,
    from_label,
    is_document,
    is_notebook,
    is_renamed_notebook,
    stem,
)
from kit.grading.collecting.notebook_files import Cell, parse_notebook
from kit.grading.platforms import canvas, capytale, moodle
from kit.grading.platforms.author import Author, Parts
from kit.notation.errors import KitError, error, quoted

MOST_SUBMISSIONS = 5_000

_REPORTS = ("results.json", "class.html", "grades.xlsx")
_DATA_FOLDERS = ("data", "données", "donnees")
# A folder with this many differently named notebooks is a group's, not one student's.
_SMALLEST_GROUP = 4

_Shared = Callable[[Entry, Sequence[str]], list[DataFile]]


@dataclass(frozen=True)
class Submission:
    """A notebook that was handed in, or whatever was handed in instead.

    `file` is relative to what was collected. `name` and `participant` come from a platform,
    and are empty otherwise. Two files from one student have the same `owner`.
    """

    file: str
    owner: str
    name: str
    participant: str
    _read: Callable[[], bytes] = field(repr=False, compare=False)
    _data: Finder = field(repr=False, compare=False)
    given: tuple[str, ...] = ()
    """The names of the data files that come from the solution."""

    def cells(self) -> tuple[Cell, ...]:
        """Its cells, read now; a KitError says why it is unreadable.

        ``C:/Users/…/ph.csv`` ran for the student, so it is made to name the ``ph.csv`` at hand.
        """
        cells = tuple(
            replace(cell, source=capytale.without_set_up(cell.source))
            if cell.kind == "code"
            else cell
            for cell in parse_notebook(self._read())
        )
        far = {cell for cell in cells if cell.kind == "code" and has_absolute_path(cell.source)}
        if not far:
            return cells
        names = [*self.given, *(file.name for file in self.data_files(cells))]
        return tuple(
            replace(cell, source=with_local_paths(cell.source, names)) if cell in far else cell
            for cell in cells
        )

    def data_files(self, cells: Sequence[Cell] | None = None) -> list[DataFile]:
        """The files that go with it. Give its `cells` if they were read already."""
        cells = self.cells() if cells is None else cells
        return self._data([cell.source for cell in cells if cell.kind == "code"])


def collect(path: Path, *, exclude: Iterable[Path] = ()) -> list[Submission]:
    """The submissions at this path, sorted by file. What is in `exclude` is passed over."""
    path = Path(path)
    excluded = {Path(one).resolve() for one in exclude}
    allowance = archives.Allowance()
    if path.is_dir():
        found = list(archives.in_folder(path.resolve(), excluded, allowance))
    elif not path.is_file():
        raise error("collect.missing", path=path)
    elif path.suffix.lower() == ".zip":
        found = archives.in_zip(path, allowance)
    else:
        return [_alone(path, excluded)]
    found = _without_results(found)
    submissions = list(_of_a_class(archives.with_zips_opened(found, allowance)))
    if not submissions:
        raise error("collect.nothing", path=quoted(path.resolve().name))
    if len(submissions) > MOST_SUBMISSIONS:
        raise error("collect.too_many_submissions", most=MOST_SUBMISSIONS)
    return _told_apart(sorted(submissions, key=lambda one: (folded(one.file), one.file)))


def _without_results(found: list[Entry]) -> list[Entry]:
    """The folder of an earlier grading is no student's."""
    reports = Counter(one.parts[:-1] for one in found if one.parts[-1] in _REPORTS)
    graded = {folder for folder, count in reports.items() if folder and count == len(_REPORTS)}
    return [
        one for one in found if not any(one.parts[:n] in graded for n in range(len(one.parts) + 1))
    ]


def _submission(
    parts: Parts, student: Author, read: Callable[[], bytes], data: Finder = lambda code: []
) -> Submission:
    return Submission("/".join(parts), student.owner, student.name, student.participant, read, data)


def _alone(path: Path, excluded: set[Path]) -> Submission:
    entry = archives.on_disk(path)
    named = moodle.author((path.resolve().parent.name, *entry.parts))
    student = named[0] if named else Author(bears(entry))
    return _submission(entry.parts, student, entry.read, partial(files_beside, path, excluded))


def _of_a_class(found: list[Entry]) -> Iterator[Submission]:
    """Give each file to whom Moodle or Canvas names; sort out the others by their folders."""
    own: dict[Author, list[tuple[Parts, Entry]]] = defaultdict(list)
    others, files = [], [entry for entry in found if not entry.is_folder]
    notebooks = [entry.parts for entry in files if is_notebook(entry)]
    in_canvas = canvas.authors((entry.parts for entry in files), notebooks)
    for entry in found:
        if named := moodle.author(entry.parts) or in_canvas.get(entry.parts):
            own[named[0]].append((named[1], entry))
        else:
            others.append(entry)
    if own:
        others = [entry for entry in others if not entry.is_folder]
    yield from _of_a_folder(others, 0, own)


def _of_a_folder(
    found: list[Entry],
    depth: int,
    own: dict[Author, list[tuple[Parts, Entry]]],
    export: capytale.Export | None = None,
) -> Iterator[Submission]:
    """The entries under one folder, where each notebook and each subfolder is a student's."""
    if not own:
        depth = _unwrapped(found, depth)
    report = next((one for one in found if one.parts[depth:] == (capytale.REPORT,)), None)
    export = _export(report) if report else export
    author = export.author if export else from_label
    loose, folders = [], defaultdict(list)
    for entry in found:
        if len(entry.parts) > depth + 1 or (entry.is_folder and len(entry.parts) > depth):
            folders[entry.parts[: depth + 1]].append(entry)
        elif not entry.is_folder and entry is not report:
            loose.append(entry)
    notebooks = [entry for entry in loose if is_notebook(entry)]
    common = [entry for entry in loose if not is_notebook(entry)]
    # Where students hand in bare files, a folder with no notebook is data for them all.
    by_folder = bool(export) or any(any(map(is_notebook, held)) for held in folders.values())
    by_file = not by_folder and bool(notebooks or own)

    for (*above, name), held in folders.items():
        is_zip = name.lower().endswith(".zip")
        for_all = not is_zip and (by_file or folded(name) in _DATA_FOLDERS)
        if for_all and not any(map(is_notebook, held)):
            common += held
        elif not export and _is_group(held, depth + 1):
            yield from _of_a_folder(held, depth + 1, {})
        elif report and _holds_the_class(name, held, depth, len(folders) + len(notebooks)):
            yield from _of_a_folder(held, depth + 1, {}, export)
        else:
            student = author(tuple(above), stem(name) if is_zip else name)
            own.setdefault(student, []).extend((one.parts[depth + 1 :], one) for one in held)

    classmates = {bears(entry) for entry in notebooks}
    shared = partial(shared_files, common, classmates)
    for student, files in own.items():
        yield from _of_a_student(student, files, shared)
    for entry in loose:
        if capytale.is_the_kit(entry.parts[-1]):
            continue
        student = author(entry.parts[:-1], label := stem(entry.parts[-1]))
        # Beside the students' notebooks, Capytale puts all the files of the activity.
        if export and (not is_notebook(entry) or export.is_attached(label)):
            continue
        exported = entry.parts[-1].lower().endswith(".py") and bears(entry) in classmates
        if is_notebook(entry) or (not exported and is_renamed_notebook(entry)):
            yield _submission(entry.parts, student, entry.read, partial(shared, entry))
        elif bears(entry) not in classmates and _instead_of_a_notebook(entry, notebooks):
            yield _submission(entry.parts, student, partial(_not_a_notebook, entry))


def _unwrapped(found: list[Entry], depth: int) -> int:
    """Go down the folders that wrap everything, as when a folder is zipped."""
    while True:
        inside = [entry for entry in found if len(entry.parts) > depth]
        has_files = any(len(entry.parts) == depth + 1 and not entry.is_folder for entry in inside)
        if has_files or len({entry.parts[depth] for entry in inside}) != 1:
            return depth
        depth += 1


def _export(report: Entry) -> capytale.Export:
    try:
        return capytale.Export(report.read())
    except KitError:
        return capytale.Export(b"")


def _holds_the_class(name: str, held: list[Entry], depth: int, beside: int) -> bool:
    """Whether a folder next to Capytale's report is not one student's, but has them all."""
    return folded(name) == capytale.FOLDER or (beside == 1 and _is_group(held, depth + 1))


def _is_group(held: list[Entry], depth: int) -> bool:
    """Whether a folder holds several students' work."""
    depth = _unwrapped(held, depth)
    notebooks = [entry for entry in held if is_notebook(entry)]
    direct = {bears(entry) for entry in notebooks if len(entry.parts) == depth + 1}
    below = {entry.parts[depth] for entry in notebooks if len(entry.parts) > depth + 1}
    return len(direct) + len(below) >= _SMALLEST_GROUP or len(below) > 1


def _instead_of_a_notebook(entry: Entry, notebooks: list[Entry]) -> bool:
    """A document is; so is a script, unless the notebooks import it (the first few tell)."""
    if not entry.parts[-1].lower().endswith(".py"):
        return is_document(entry)
    for notebook in notebooks[:5]:
        with suppress(KitError):
            code = [cell.source for cell in parse_notebook(notebook.read())]
            if Names(code).spellings(entry.parts[-1]):
                return False
    return True


def _not_a_notebook(entry: Entry) -> bytes:
    entry.read()  # it may have a more telling fault, as a damaged zip has
    raise error("collect.not_a_notebook")


def _of_a_student(
    student: Author, held: list[tuple[Parts, Entry]], shared: _Shared
) -> Iterator[Submission]:
    files = [(parts, entry) for parts, entry in held if not entry.is_folder]
    notebooks = [pair for pair in files if is_notebook(pair[1])] or [
        pair for pair in files if is_renamed_notebook(pair[1])
    ]
    if not notebooks:
        parts, entry = (files or held)[0]
        if len(files) == 1:
            yield _submission(entry.parts, student, partial(_not_a_notebook, entry))
        else:
            folder = entry.parts[: len(entry.parts) - len(parts)] or entry.parts
            yield _submission(folder, student, archives.refusal("collect.no_notebook"))
    taken = set(notebooks)
    data = [pair for pair in files if pair not in taken]
    # Unless a platform says so, two notebooks in a folder may yet be two students'.
    names = set() if student.name else {bears(entry) for _, entry in notebooks}
    for parts, entry in notebooks:
        others = names - {bears(entry)}
        own = [pair for pair in data if bears(pair[1]) not in others] if others else data
        found = partial(own_files, parts, own, partial(shared, entry))
        yield _submission(entry.parts, student, entry.read, found)


def _told_apart(submissions: list[Submission]) -> list[Submission]:
    """A zip can hold one name twice, and marks are kept by file."""
    taken = {one.file for one in submissions}
    seen: Counter[str] = Counter()
    distinct = []
    for one in submissions:
        seen[one.file] += 1
        number = seen[one.file]
        if number > 1:
            while (file := f"{one.file} ({number})") in taken:
                number += 1
            taken.add(file)
            one = replace(one, file=file)
        distinct.append(one)
    return distinct
