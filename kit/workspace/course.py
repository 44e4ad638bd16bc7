"""The course's files, and their copy into a working folder, which spares a student's work."""

import json
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from kit.files import write_new
from kit.notation.errors import error
from kit.notation.language import LANGUAGES
from kit.notebook import progress
from kit.workspace.record import Record, digest, early_releases
from kit.workspace.updates import Changes, update

DESK = "desk.ipynb"
TEACHERS = ("teacher.ipynb", DESK)
_PACKAGE = Path(__file__).resolve().parent.parent


def course_root() -> Path:
    """The folder that holds ``notebooks/``: inside an installed package, or the checkout."""
    for root in (_PACKAGE / "course", _PACKAGE.parent):
        if (root / "notebooks").is_dir():
            return root
    raise error("workspace.no_course")


def default_folder() -> Path:
    """Outside any checkout, so that updating or deleting the kit never touches a student's work."""
    return Path.home() / "uncertainty-course"


def course_files(language: str, teacher: bool) -> list[Path]:
    """What a student or a teacher gets, relative to the course's root."""
    root = course_root()
    parts = [f"notebooks/{language}", "notebooks/data", f"exercises/{language}"]
    if teacher:
        parts.append(f"solutions/{language}")
    files = sorted(
        path.relative_to(root)
        for part in parts
        for path in (root / part).rglob("*")
        if path.is_file()
    )
    return [
        file
        for file in files
        if not any(step.startswith((".", "__")) for step in file.parts)
        and (teacher or file.name not in TEACHERS)
    ]


def contents_page(language: str) -> Path:
    """Relative to the course's root, and so to a working folder."""
    return Path("notebooks", language, "contents.ipynb")


def working_copy(file: Path) -> bytes:
    """A file of the course as users get it: a stored output would give a task's answer away."""
    content = (course_root() / file).read_bytes()
    if file.suffix == ".ipynb":
        with suppress(ValueError, LookupError, TypeError):  # JupyterLab says what is wrong with it
            notebook = json.loads(content)
            for cell in notebook["cells"]:
                if cell["cell_type"] == "code":
                    cell.update(outputs=[], execution_count=None)
            return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"
    return content


def lay_out(folder: Path, language: str, teacher: bool) -> Changes:
    """Copy the files that `folder` lacks, and update the others unless a later kit came first."""
    if folder.exists() and not folder.is_dir():
        raise error("workspace.not_a_folder", folder=folder)
    copies = {file: working_copy(file) for file in course_files(language, teacher)}
    record = Record.read(folder)
    version, edition = metadata.version("uncertainty-kit"), _edition()
    changes = Changes(ahead=record.is_ahead_of(version, edition))
    if not changes.ahead:
        record.reach(version, edition)
    # Noted before they are written, so that an interruption leaves none that is not recognised.
    for file, content in copies.items():
        record.note(file.as_posix(), content)
    record.save(folder)
    for file, content in copies.items():
        name = file.as_posix()
        if write_new(folder / file, content):
            changes.added.append(file)
        elif changes.ahead:
            continue
        else:
            if early_releases().get(name) == [digest((course_root() / file).read_bytes())]:
                record.given.setdefault(name, digest(content))  # it has never changed
            try:
                update(folder, file, content, record, changes)
            except OSError:  # on Windows, a file that a spreadsheet has open
                changes.postponed.append(file)
                continue
        record.given[name] = digest(content)
    record.save(folder)
    with suppress(OSError):
        write_new(folder / progress.FILE, progress.EMPTY)
    return changes


def _edition() -> str:
    """A digest of the whole course, the same for every user."""
    files = {file for language in LANGUAGES for file in course_files(language, teacher=True)}
    root = course_root()
    return digest(" ".join(sorted(digest((root / file).read_bytes()) for file in files)).encode())
