"""Canvas: a flat zip of ``lastfirst[_late]_<user id>_<attachment id>_<original name>``.

From its source, ``lib/content_zipper.rb``. It has not been tried on a live server.
"""

import re
from collections.abc import Iterable

from kit.grading.platforms.author import Author, Parts

_FILE = re.compile(
    r"(?P<name>[^\W_]+(?:-[^\W_]+)*)(?:_(?i:late))?_(?P<user>\d+)_(?P<file>\d{3,})_(?P<rest>.+)"
)


def authors(
    paths: Iterable[Parts], notebooks: Iterable[Parts]
) -> dict[Parts, tuple[Author, Parts]]:
    """For each file, its student and its own name; nothing unless all the `notebooks` are Canvas's.

    ``tp_2026_1221_s01.ipynb`` has that shape too, but not an id for each name and for each file.
    """
    found = {path: named for path in paths if (named := _named(path))}
    files = {match[0]: match for _, match in found.values()}.values()
    users = {(match["user"], match["name"]) for match in files}
    one_id_each = len(users) == len(dict(users)) and len(files) == len({m["file"] for m in files})
    if not one_id_each or not found.keys() >= set(notebooks):
        return {}
    if len(users) > 2 and len({name for _, name in users}) == 1:
        return {}
    return {
        path: (
            Author(f"canvas {match['user']}", match["name"]),
            (match["rest"], *path[place + 1 :]),
        )
        for path, (place, match) in found.items()
    }


def _named(path: Parts) -> tuple[int, re.Match[str]] | None:
    """A student's zip stands as a folder."""
    files = (
        n for n, step in enumerate(path) if n == len(path) - 1 or step.lower().endswith(".zip")
    )
    return next(((n, match) for n in files if (match := _FILE.fullmatch(path[n]))), None)
