"""What the name of a handed-in file says: whether it is a notebook, and whose it is."""

import posixpath
import re

from kit.grading.collecting.archives import Entry
from kit.grading.collecting.data_files import folded
from kit.grading.collecting.notebook_files import parse_notebook
from kit.grading.platforms.author import Author, Parts
from kit.notation.errors import KitError

# Browsers and mail programs add an ending of their own.
_NOTEBOOK = re.compile(r"(?P<stem>.*)\.ipynb(?: ?\(\d+\))?(?:\.json|\.txt)?", re.IGNORECASE)
_MISTAKEN_ENDINGS = ("", ".json", ".txt", ".ipynb_", ".ipy", ".pynb", ".py")
_VERSION = r"[ _-]{1,3}(?:v\d{1,2}|version ?\d{1,2}|finale?|bis|corrig[eé]e?)"
_COPY = re.compile(rf"(?i)(?: ?\(\d+\)| ?- ?cop(?:y|ie)\d*| cop(?:y|ie)|{_VERSION}){{1,3}}$")
_DOCUMENTS = (".pdf", ".html", ".htm", ".docx", ".doc", ".odt", ".rar", ".7z", ".zip")


def from_label(above: Parts, label: str) -> Author:
    """The student after whom a file or a folder is named, where no platform says more."""
    return Author("/".join((*above, original(label))))


def stem(name: str) -> str:
    """A file's name without its ending."""
    notebook = _NOTEBOOK.fullmatch(name)
    return notebook["stem"] if notebook else posixpath.splitext(name)[0]


def unversioned(label: str) -> str:
    return _COPY.sub("", label)


def original(label: str) -> str:
    """What "tp (1)", "TP - Copie", "tp v2" and "tp" have in common."""
    return folded(unversioned(label))


def bears(entry: Entry) -> str:
    """The name that a file shares with its copies and exports."""
    return original(stem(entry.parts[-1]))


def is_notebook(entry: Entry) -> bool:
    """Whether a file is named as a notebook."""
    return not entry.is_folder and _NOTEBOOK.fullmatch(entry.parts[-1]) is not None


def is_document(entry: Entry) -> bool:
    """Whether a file is someone's work rather than data, though not a notebook."""
    return entry.parts[-1].lower().endswith(_DOCUMENTS)


def is_renamed_notebook(entry: Entry) -> bool:
    """Whether a file that with another ending, or a script, holds a notebook."""
    if entry.is_folder or posixpath.splitext(entry.parts[-1])[1].lower() not in _MISTAKEN_ENDINGS:
        return False
    try:
        return bool(parse_notebook(entry.read()))
    except KitError:
        return False
