"""The language in force, and the catalogue of everything that a user reads.

The key ``"units.unknown"`` is the table ``[unknown]`` of ``units.toml``, which holds one line per
language. The folders of ``catalogue/`` mirror the code, and are no part of a key, so no two files
share a name. A file is read when its first message is needed.

A message that names Python has a twin for the calculator, at ``"no_code."`` and its own key.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pathlib import Path


@dataclass(frozen=True)
class Language:
    """A language and its typography."""

    code: str
    decimal_mark: str
    thousands_mark: str
    list_separator: str
    negative_exponents: bool
    """Whether a unit is written mol·L⁻¹ rather than mol/L."""


LANGUAGES = {
    "en": Language("en", ".", "\u202f", ", ", negative_exponents=False),
    "fr": Language("fr", ",", "\u202f", " ; ", negative_exponents=True),
}

_in_force = LANGUAGES["en"]
_no_code = False


def language() -> Language:
    """The language in force."""
    return _in_force


def set_language(code: str) -> None:
    """Change the language in force; `configure` is the door that checks its argument."""
    global _in_force
    _in_force = LANGUAGES[code]


@contextmanager
def without_code() -> Iterator[None]:
    """Word messages for someone who fills in a form, and has nowhere to type Python."""
    global _no_code
    before, _no_code = _no_code, True
    try:
        yield
    finally:
        _no_code = before


@cache
def catalogue() -> dict[str, "Path"]:
    """The files of messages, by name."""
    from pathlib import Path  # it alone would be a sixth of what `import kit` adds to NumPy

    return {path.stem: path for path in Path(__file__).with_name("catalogue").glob("*/*.toml")}


@cache
def _area(name: str) -> dict[str, Any]:
    import tomllib

    return tomllib.loads(catalogue()[name].read_text(encoding="utf-8"))


def entry(key: str) -> dict[str, Any]:
    """The catalogue's table at a dotted key; KeyError if there is none."""
    area, *path = key.split(".")
    table = _area(area)
    for step in path:
        table = table[step]
    return table


def text(key: str, /, **values: object) -> str:
    """A message in the language in force (else in English), with its ``{fields}`` filled in."""
    translations = entry(key)
    if _no_code:
        with suppress(KeyError):
            translations = entry(f"no_code.{key}")
    template: str = translations.get(_in_force.code) or translations["en"]
    return template.format(**values)


class Phrase:
    """A message that is put into words when it is shown, in the language then in force."""

    __slots__ = ("key",)

    def __init__(self, key: str) -> None:
        self.key = key

    def __str__(self) -> str:
        return text(self.key)
