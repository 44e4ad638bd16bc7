"""What the student has answered, kept in the working folder's ``progress.json``.

Only a file that exists is written to: `kit lab` makes it, so a notebook run anywhere else leaves
nothing behind. What cannot be written is remembered until the kernel stops, and nothing fails.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from kit.files import write_over

FILE = "progress.json"
FORMAT = 1
EMPTY = json.dumps({"format": FORMAT, "answers": {}}).encode() + b"\n"
_LONGEST_ANSWER = 200


@dataclass(frozen=True)
class Progress:
    """Where one question stands. `helped` says that its solution was shown before it was found."""

    kind: str
    answer: str
    right: bool
    first_right: bool
    tries: int
    helped: bool


_unsaved: dict[str, Progress] = {}


def progress() -> dict[str, Progress]:
    """Every question that was tried, by key, in any notebook of the working folder."""
    saved = {key: _read(one) for key, one in (_stored(_file()) or {}).items()}
    return {key: one for key, one in saved.items() if one} | _unsaved


def record(key: str, kind: str, answer: str, right: bool, afresh: bool = False) -> Progress:
    """Count a try. The same answer again, as when a notebook is run anew, is not one.

    `afresh` is for a question asked anew: a student who revises it can get it right first time.
    """
    answer, before = answer[:_LONGEST_ANSWER], progress().get(key)
    if before is None or (afresh and before.right):
        return _keep(key, Progress(kind, answer, right, right, 1, helped=False))
    tries = before.tries + (answer != before.answer)
    return _keep(key, Progress(kind, answer, right, before.first_right, tries, before.helped))


def record_help(key: str, kind: str) -> None:
    """Note that the solution was shown, unless it had been found."""
    before = progress().get(key) or Progress(kind, "", False, False, 0, helped=False)
    if not before.right:
        _keep(key, Progress(**{**asdict(before), "helped": True}))


def _keep(key: str, one: Progress) -> Progress:
    _unsaved[key] = one
    path = _file()
    # Read again just now, since each notebook has a kernel of its own.
    if path and (answers := _stored(path)) is not None:
        answers |= {key: asdict(one) for key, one in _unsaved.items()}
        content = json.dumps({"format": FORMAT, "answers": answers}, indent=1)
        with suppress(OSError):
            write_over(path, content.encode() + b"\n")
            _unsaved.clear()
    return one


def _file() -> Path | None:
    """A notebook of the course is two folders down."""
    with suppress(OSError):
        here = Path.cwd()
        for folder in (here, *here.parents[:2]):
            if (folder / FILE).is_file():
                return folder / FILE
    return None


def _stored(path: Path | None) -> dict[str, Any] | None:
    """None for a file that is damaged, or of a later format: it is left as it is."""
    with suppress(OSError, ValueError, RecursionError, TypeError, KeyError):
        content = json.loads(path.read_bytes()) if path else {}
        if content["format"] == FORMAT and isinstance(content["answers"], dict):
            return content["answers"]
    return None


def _read(stored: Any) -> Progress | None:
    with suppress(TypeError, KeyError):
        if all(type(stored[field.name]) is field.type for field in fields(Progress)):
            return Progress(*(stored[field.name] for field in fields(Progress)))
    return None
