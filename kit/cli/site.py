"""``kit export site``: gather the course and a teacher's own exercises, and write their site."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from kit.export.folder import write_export
from kit.export.notebooks import lost_pictures
from kit.export.site.build import build_site, require_builder
from kit.grading.assignment.solution import read_cells, read_notebook
from kit.grading.collecting.data_files import Names, can_be_data, named_files
from kit.notation.errors import error
from kit.notation.language import text
from kit.workspace.course import contents_page, course_files, working_copy
from kit.workspace.profile import locale_of

# Two folders down, like the course's exercises, for "../../notebooks/data" and the progress file.
ADDED = "exercises/class"
_SOLUTION = re.compile(r"(?:BEGIN|END)[\W_]*(?:SOLUTION|HIDDEN|MARK)|\bquestion\(\s*[\"']")
# Any string may hold a dot: only these endings are taken for a file that ought to be there.
_DATA = re.compile(r"(?i)[^*]+\.(?:csv|tsv|txt|dat|xlsx?|ods|rw3|rxml|np[yz]|png|jpe?g|svg|gif)")


def run(folder: Path, language: str, added: Sequence[Path]) -> int:
    """Nothing is written unless the whole site was built."""
    require_builder()
    if folder.exists() and not folder.is_dir():
        raise error("export.not_a_folder", folder=folder)
    course = {one.as_posix(): working_copy(one) for one in course_files(language, teacher=False)}
    files = dict(course)
    for path in added:
        for name, content in _with_its_files(path).items():
            place = posixpath.normpath(f"{ADDED}/{name}")
            if place.startswith("../"):
                raise error("site.too_far", file=name, notebook=path)
            if files.setdefault(place, content) != content:
                raise error("site.same_name", file=name)
    own = [name for name in files if name not in course]
    notebooks = [name for name in own if name.endswith(".ipynb")]
    print(text("site.building"), flush=True)
    first = contents_page(language).as_posix()
    write_export(folder, build_site(files, first, locale_of(language), notebooks))
    print(text("site.written", folder=folder))
    if own:
        print(text("site.added", files=", ".join(map(posixpath.basename, own))))
    print(text("site.next", folder=folder))
    for path in added:
        if path.suffix.lower() == ".ipynb" and (missing := _missing(path, files)):
            print(text("site.missing", notebook=path.name, files=", ".join(missing)))
    return 0


def _with_its_files(path: Path) -> dict[str, bytes]:
    """A file and, for a notebook, the data and pictures that it names, by their paths from it."""
    if path.is_dir():
        raise error("site.is_a_folder", folder=path)
    if path.suffix.lower() != ".ipynb":
        if not can_be_data(path.name):
            raise error("site.not_data", file=path)
        return {path.name: path.read_bytes()}
    if any(_SOLUTION.search(cell.source) for cell in read_cells(path)):
        raise error("site.is_a_solution", file=path)
    named = {file.name.replace("\\", "/"): file.read() for file in named_files(path, _quoted(path))}
    return {f"{path.stem}.ipynb": path.read_bytes(), **named}


def _quoted(notebook: Path) -> list[str]:
    """Its cells and pictures, read as code: a question may name the file that its answer reads."""
    quoted = [cell.source.replace("`", '"') for cell in read_cells(notebook)]
    return quoted + [f'"{unquote(name)}"' for name in lost_pictures(read_notebook(notebook))]


def _missing(notebook: Path, site: Mapping[str, bytes]) -> list[str]:
    """The data and pictures that it names, and that students would not find."""
    names = (name.replace("\\", "/") for name in Names(_quoted(notebook)).paths)
    return [
        name
        for name in names
        if _DATA.fullmatch(name) and posixpath.normpath(f"{ADDED}/{name}") not in site
    ]
