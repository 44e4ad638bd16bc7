"""Files written whole or not at all: half a notebook would pass for a student's work for ever."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def write_new(target: Path, content: bytes) -> bool:
    """Write a file unless its name is taken, and say whether it was written."""
    if os.path.lexists(target):
        return False
    with draft_of(target, content) as draft:
        try:
            target.hardlink_to(draft)  # unlike a rename, fails if the name was taken meanwhile
        except (OSError, NotImplementedError):  # or there are no hard links, as on a USB stick
            if os.path.lexists(target):
                return False
            draft.rename(target)
    return True


@contextmanager
def draft_of(target: Path, content: bytes) -> Iterator[Path]:
    """A hidden file beside `target`, which can take its name in one step."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(4)}.part")
    try:
        draft.write_bytes(content)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def write_over(target: Path, content: bytes) -> None:
    """Write a file in place of any that has its name."""
    with draft_of(target, content) as draft:
        draft.replace(target)
