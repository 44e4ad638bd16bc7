"""Who handed a file in, as far as its name or its platform says."""

from dataclasses import dataclass

Parts = tuple[str, ...]
"""A path, step by step."""


@dataclass(frozen=True)
class Author:
    """Two files from one student, or from one team, have the same `owner`."""

    owner: str
    name: str = ""
    """Only a platform gives one."""
    participant: str = ""
    """The number beside the name in Moodle's archive. It may be a team's."""
