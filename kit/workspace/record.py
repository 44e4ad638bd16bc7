"""What the kit has laid out in a working folder, which tells its files from a student's work.

Each release notes its own files there, so no list is kept by hand. ``early_releases.json`` holds
the digests of the releases that noted nothing, and never changes.
"""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path

from kit.files import draft_of

FILE = ".course.json"
FORMAT = 1


def digest(content: bytes) -> str:
    """Blind to line ends, which Git may change on Windows."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


@cache
def early_releases() -> dict[str, list[str]]:
    return dict(json.loads(Path(__file__).with_name("early_releases.json").read_bytes()))


@dataclass
class Record:
    """`editions` are digests of the whole course, oldest first. By file, `released` has the digest
    of every version that came here, and `given` that of the last one copied or offered.
    """

    format: int = FORMAT
    version: str = "0"
    editions: list[str] = field(default_factory=list)
    released: dict[str, list[str]] = field(default_factory=dict)
    given: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Record":
        """A damaged record counts as none: in doubt, a file is taken for the student's."""
        with suppress(OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
            stored = json.loads((folder / FILE).read_bytes())
            if stored["format"] > FORMAT:
                return cls(stored["format"])
            return cls(
                FORMAT,
                str(stored["version"]),
                list(stored["editions"]),
                {name: list(digests) for name, digests in stored["released"].items()},
                dict(stored["given"]),
            )
        return cls()

    def save(self, folder: Path) -> None:
        """A folder that cannot be written to still opens, and a later format is left as it is."""
        if self.format == FORMAT and self != Record.read(folder):
            content = json.dumps(asdict(self), indent=1).encode() + b"\n"
            with suppress(OSError), draft_of(folder / FILE, content) as draft:
                draft.replace(folder / FILE)

    def is_ahead_of(self, version: str, edition: str) -> bool:
        """Whether a later kit came here. Within one version, the order of arrival decides."""
        if self.format > FORMAT:
            return True
        if _numbers(self.version) != _numbers(version):
            return _numbers(self.version) > _numbers(version)
        return edition in self.editions and edition != self.editions[-1]

    def reach(self, version: str, edition: str) -> None:
        self.version = version
        self.editions = [*(one for one in self.editions if one != edition), edition]

    def note(self, name: str, content: bytes) -> None:
        self.released[name] = sorted({*self.released.get(name, ()), digest(content)})

    def is_released(self, name: str, content: bytes) -> bool:
        return digest(content) in (*self.released.get(name, ()), *early_releases().get(name, ()))


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
