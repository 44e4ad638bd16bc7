"""What a teacher uploads to Capytale: notebooks, the one ``kit.py``, and a sheet of the steps."""

import ast
import json
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from kit.export import bundle
from kit.export.folder import write_export
from kit.export.notebooks import Notebook, as_bytes, for_basthon, lost_pictures, sources
from kit.notation.language import text
from kit.notation.writing import write_list

_IMPORTED = re.compile(r"(?m)^[ \t]*(?:import|from)[ \t]+([A-Za-z]\w*)")
_WIDGETS = {"ipywidgets", "ipympl"}


@dataclass(frozen=True)
class Exported:
    """The files that were written, and what the teacher should know of them."""

    notebooks: list[Path]
    module: Path
    sheet: Path
    notes: list[str]


def export_course(root: Path, files: Sequence[Path], folder: Path) -> Exported:
    """`files` are what a student gets, relative to the course's `root`."""
    notebooks, left_out, no_code = {}, [], []
    for file in (file for file in files if file.suffix == ".ipynb"):
        notebook = for_basthon(json.loads((root / file).read_bytes()), (root / file).parent)
        about = notebook["metadata"].get("kit", {})
        if about.get("needs_widgets"):
            left_out.append(file.name)
            continue
        notebooks[f"{text(f'export.folder.{file.parts[0]}')}/{file.name}"] = notebook
        no_code += [file.name] if about.get("no_code") and sources(notebook, "code") else []
    # A lesson and an exercise do not reach the data by the same path.
    homes = {file.parent.as_posix() for file in files if file.suffix == ".ipynb"}
    data = {
        posixpath.relpath(f"/{file.as_posix()}", f"/{home}"): (root / file).read_bytes()
        for file in files
        for home in homes
        if file.suffix != ".ipynb"
    }
    notes = [
        text(f"export.{key}", files=write_list(names))
        for key, names in (("left_out", left_out), ("no_code", no_code))
        if names
    ]
    return _export(folder, notebooks, bundle.bundle(data), "course", notes)


def export_exercise(
    name: str,
    content: bytes,
    home: Path,
    data: Mapping[str, bytes],
    folder: Path,
    hidden_code: Iterable[str] = (),
) -> Exported:
    """A released exercise, whose pictures are in `home`. Its checks run the `hidden_code`."""
    notebook = for_basthon(json.loads(content), home)
    modules = [data[file].decode(errors="replace") for file in data if file.endswith(".py")]
    unseen = set(_IMPORTED.findall("\n".join([*hidden_code, *modules]))) - {"kit"}
    module = bundle.bundle(data, unseen)
    notes = [text("export.holds", files=write_list(sorted(data)))] if data else []
    if len(module) > bundle.LARGEST:
        notes.append(text("export.large", size=round(len(module) / 1000)))
    return _export(folder, {name: notebook}, module, "exercise", [*notes, *_troubles(notebook)])


def _troubles(notebook: Notebook) -> Iterator[str]:
    """What works in Jupyter, and will not there."""
    for source in sources(notebook, "code"):
        if missing := _WIDGETS.intersection(_IMPORTED.findall(source)):
            yield text("export.no_widgets", library=min(missing))
        try:
            ast.parse(source)
        except SyntaxError as fault:
            yield text("export.not_python", line=(fault.text or "").strip())
    if pictures := lost_pictures(notebook):
        yield text("export.lost_pictures", files=write_list(pictures))


def _export(
    folder: Path, notebooks: Mapping[str, Notebook], module: bytes, kind: str, notes: list[str]
) -> Exported:
    sheet = text("export.sheet.name")
    parts = [text(f"export.sheet.{part}") for part in (kind, "steps", "limits")]
    # Old versions of Notepad need the mark and the line ends.
    steps = ("\n\n".join([*parts, *notes]) + "\n").replace("\n", "\r\n").encode("utf-8-sig")
    files = {name: as_bytes(notebook) for name, notebook in notebooks.items()}
    write_export(folder, {**files, bundle.NAME: module, sheet: steps})
    return Exported([folder / name for name in files], folder / bundle.NAME, folder / sheet, notes)
