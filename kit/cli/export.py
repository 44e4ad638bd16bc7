"""``kit export``: write the course for a platform on which students install nothing."""

from collections.abc import Callable, Sequence
from pathlib import Path

from kit.notation.errors import error
from kit.notation.language import text


def _capytale(folder: Path, language: str, added: Sequence[Path]) -> int:
    from kit.export.capytale import export_course
    from kit.workspace.course import course_files, course_root

    if added:
        raise error("site.only_for_site")
    done = export_course(course_root(), course_files(language, teacher=False), folder)
    said = text("export.course_written", count=len(done.notebooks), folder=folder)
    print(said, *done.notes, text("export.read", file=done.sheet), sep="\n")
    return 0


def _site(folder: Path, language: str, added: Sequence[Path]) -> int:
    from kit.cli import site

    return site.run(folder, language, added)


TARGETS: dict[str, Callable[[Path, str, Sequence[Path]], int]] = {
    "capytale": _capytale,
    "site": _site,
}
"""From a folder, a language and added files to the exit status. See ``export.target.NAME``."""
