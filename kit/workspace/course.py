"""The course's files, and their copy into a working folder, which never overwrites anything."""

import os
import secrets
from pathlib import Path

from kit.notation.errors import error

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


def first_lesson(language: str) -> Path:
    """Relative to the course's root, and so to a working folder."""
    lessons = sorted((course_root() / "notebooks" / language).glob("[0-9]*.ipynb"))
    if not lessons:
        raise error("workspace.no_course")
    return lessons[0].relative_to(course_root())


def lay_out(folder: Path, language: str, teacher: bool) -> list[Path]:
    """Copy the files that `folder` lacks, and return them."""
    if folder.exists() and not folder.is_dir():
        raise error("workspace.not_a_folder", folder=folder)
    root = course_root()
    return [
        file
        for file in course_files(language, teacher)
        if write_new(folder / file, (root / file).read_bytes())
    ]


def write_new(target: Path, content: bytes) -> bool:
    """Write a file whole or not at all, unless its name is taken; say whether it was written.

    Half a notebook would stay for ever, since the next start would take it for a student's work.
    """
    if os.path.lexists(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(4)}.part")
    try:
        draft.write_bytes(content)
        try:
            target.hardlink_to(draft)  # unlike a rename, fails if the name was taken meanwhile
        except (OSError, NotImplementedError):  # or there are no hard links, as on a USB stick
            if os.path.lexists(target):
                return False
            draft.rename(target)
    finally:
        draft.unlink(missing_ok=True)
    return True
