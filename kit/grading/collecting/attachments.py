"""Which of the handed-in files go with a notebook when it runs. Never another submission."""

import posixpath
import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from kit.grading.collecting.archives import Entry
from kit.grading.collecting.data_files import (
    DataFile,
    Names,
    can_be_data,
    folded,
    named_files,
    stays_near,
)
from kit.grading.collecting.file_names import bears, is_document, is_renamed_notebook
from kit.grading.platforms.author import Parts

# From a notebook's code to its files.
Finder = Callable[[Sequence[str]], list[DataFile]]


def own_files(
    notebook: Parts, files: list[tuple[Parts, Entry]], shared: Finder, code: Sequence[str]
) -> list[DataFile]:
    """All of a student's files, those that the code names first, then the class's that it names."""
    names = Names(code)
    named: dict[str, Entry] = {}
    present: dict[str, Entry] = {}
    for parts, entry in files:
        if can_be_data(entry.parts[-1]) and stays_near(name := _relative(parts, notebook)):
            present[name] = entry
            named |= dict.fromkeys(names.spellings(name), entry)
    # Moodle drops a student's folders: "data/ph.csv" arrives as "ph.csv".
    by_name = {posixpath.basename(folded(name)): entry for name, entry in present.items()}
    for name in names.paths:
        if moved := by_name.get(posixpath.basename(folded(name))):
            named.setdefault(name, moved)
    own = named | present
    found = [DataFile(name, entry.size, entry.read) for name, entry in own.items()]
    return found + [file for file in shared(code) if file.name not in own]


def shared_files(
    common: list[Entry], classmates: Collection[str], notebook: Entry, code: Sequence[str]
) -> list[DataFile]:
    """Of the files that lie among several students' notebooks, those that this one names.

    A document, or a file named like a classmate's notebook, is that classmate's work.
    """
    names = Names(code)
    found = []
    for entry in common:
        if entry.is_folder or not names.may_name(entry.parts[-1]):
            continue
        if is_document(entry) or not can_be_data(entry.parts[-1]):
            continue
        if bears(entry) in classmates and bears(entry) != bears(notebook):
            continue
        spellings = names.spellings(_relative(entry.parts, notebook.parts))
        if spellings and not is_renamed_notebook(entry):
            found += [DataFile(spelling, entry.size, entry.read) for spelling in spellings]
    return found


def files_beside(notebook: Path, excluded: Collection[Path], code: Sequence[str]) -> list[DataFile]:
    """For a notebook graded alone, whose folder is the teacher's: what it names, there or below."""
    folder = notebook.resolve().parent
    kept_out = tuple(f"{folded(str(one))}/" for one in excluded if not folder.is_relative_to(one))
    return [
        file
        for file in named_files(notebook, code)
        if ".." not in re.split(r"[/\\]", file.name)
        and not f"{posixpath.normpath(folded(str(folder / file.name)))}/".startswith(kept_out)
    ]


def _relative(file: Parts, notebook: Parts) -> str:
    return posixpath.relpath("/" + "/".join(file), "/" + "/".join(notebook[:-1]))
