"""``kit lab``: lay out the course in a working folder, and open it."""

from collections.abc import Iterator
from pathlib import Path

from kit.notation.language import text
from kit.workspace import course
from kit.workspace.profile import lighten_jupyter
from kit.workspace.updates import Changes


def run(
    folder: Path | None, language: str, teacher: bool, copy_only: bool, jupyter: list[str]
) -> int:
    """`jupyter` holds the flags that are passed on to JupyterLab."""
    folder = (folder or course.default_folder()).absolute()
    changes = course.lay_out(folder, language, teacher)
    print(text("workspace.folder", folder=folder))
    print("\n".join(_news(changes)) or text("workspace.complete"))
    if not copy_only:
        lighten_jupyter()
        from kit.workspace import server

        server.serve(folder, language, jupyter, teacher)
    return 0


def _news(changes: Changes) -> Iterator[str]:
    if changes.added:
        yield text("workspace.copied", count=len(changes.added))
    if changes.updated:
        yield text("workspace.updated", count=len(changes.updated))
    if changes.offered:
        yield text("workspace.offered")
        yield from (f"    {file}" for file in changes.offered)
    if changes.postponed:
        yield text("workspace.postponed")
        yield from (f"    {file}" for file in changes.postponed)
    if changes.ahead:
        yield text("workspace.ahead")
