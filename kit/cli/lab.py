"""``kit lab``: lay out the course in a working folder, and open it."""

from pathlib import Path

from kit.notation.language import text
from kit.workspace import course, server


def run(
    folder: Path | None, language: str, teacher: bool, copy_only: bool, jupyter: list[str]
) -> int:
    """`jupyter` holds the flags that are passed on to JupyterLab."""
    folder = (folder or course.default_folder()).absolute()
    copied = course.lay_out(folder, language, teacher)
    print(text("workspace.folder", folder=folder))
    print(text("workspace.copied", count=len(copied)) if copied else text("workspace.complete"))
    if not copy_only:
        server.serve(folder, language, jupyter, teacher)
    return 0
