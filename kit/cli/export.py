"""``kit export``: write the course for a platform on which students install nothing."""

from collections.abc import Callable
from pathlib import Path

from kit.notation.language import text


def _capytale(folder: Path, language: str) -> int:
    from kit.export.capytale import export_course
    from kit.workspace.course import course_files, course_root

    done = export_course(course_root(), course_files(language, teacher=False), folder)
    said = text("export.course_written", count=len(done.notebooks), folder=folder)
    print(said, *done.notes, text("export.read", file=done.sheet), sep="\n")
    return 0


TARGETS: dict[str, Callable[[Path, str], int]] = {"capytale": _capytale}
"""From a folder and a language to the exit status. Each is described at ``export.target.NAME``."""
