"""Capytale: a flat zip of ``lastname_firstname.ipynb``, the activity's own files, and a report.

From its front end's archive builder. It has not been tried on a live server.
"""

import re

from kit.grading.names import same_name
from kit.grading.platforms.author import Author, Parts
from kit.questions.statements import statements_of

REPORT = "rapport.txt"
FOLDER = "copies"
"""Where some exports put the notebooks, beside the report."""
_LINE = re.compile(r"(?m)^\s*\d+ ?/ ?\d+\s+(.+?)(?: \([^()\n]*\))? ?:")
_NAMESAKE = re.compile(r" ?\(\d+\)$")
_WHEEL = r"uncertainty_kit-[^/\\\n]{1,60}\.whl"
_THE_KIT = re.compile(rf"(?i)kit(?: ?\(\d+\))?\.py|{_WHEEL}")
_UNPACKS = re.compile(rf"""(?m)^[^#\n]*(?:{_WHEEL}|["']/tmp/uncertainty-kit/?)["']""")


def is_the_kit(name: str) -> bool:
    """Whether a file is the copy of the kit that was attached. The grader runs its own."""
    return _THE_KIT.fullmatch(name) is not None


def without_set_up(source: str) -> str:
    """Some code without the statements that unpack an attached wheel, or use what those set."""
    if "uncertainty" not in source:
        return source
    theirs = set[str]()
    for statement in statements_of(source):
        if _UNPACKS.search(statement.source) or theirs & set(re.findall(r"\w+", statement.source)):
            source = source.replace(statement.source, "", 1)
            theirs.update(statement.names)
    return source


class Export:
    """What the report says. Its lines are ``n/N First Last (class) : state``."""

    def __init__(self, report: bytes) -> None:
        try:
            written = report.decode("utf-8-sig")
        except UnicodeDecodeError:
            written = report.decode("cp1252", "replace")
        self._names = [" ".join(name.split()) for name in _LINE.findall(written)]

    def _true_names(self, label: str) -> set[str]:
        return {name for name in self._names if same_name(_NAMESAKE.sub("", label), name)}

    def author(self, above: Parts, label: str) -> Author:
        """``dupont_zoe (1)`` is a namesake of ``dupont_zoe``, and not her second file."""
        names, spaced = self._true_names(label), _NAMESAKE.sub("", label).replace("_", " ")
        name = names.pop() if len(names) == 1 else " ".join(spaced.split())
        return Author("/".join((*above, label)), name)

    def is_attached(self, label: str) -> bool:
        """Whether a notebook came with the activity: its name is not like a student's."""
        is_named = re.fullmatch(r"[^\dA-Z_ ]+_[^\dA-Z_ ]+", _NAMESAKE.sub("", label))
        return bool(self._names) and not is_named and not self._true_names(label)
