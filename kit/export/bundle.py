"""``kit.py``: the student's side of the kit and some data, in one file that Python can import."""

import base64
import bz2
import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from string import Template

from kit.notation.language import text

NAME = "kit.py"
LARGEST = 1_000_000
LIBRARIES = ("matplotlib", "numpy", "scipy", "sympy")
_TEACHERS_SIDE = ("__main__.py", "cli", "course", "grading", "workspace")
_PACKAGE = Path(__file__).resolve().parent.parent

# Basthon puts back in sys.modules the very module that it made for this file. So that module
# cannot give way to the package: it has to become it.
_SOURCE = Template('''\
# $about
# Uncertainty Kit, MIT licence. Format 1: a zip, compressed with bzip2, in base 64.


def _libraries():
    """Never called. Basthon downloads the libraries that it finds named in a module."""
    import $named


def _unpack(packed):
    import atexit, base64, bz2, importlib.util, io, pathlib, shutil, tempfile, zipfile

    global __file__, __package__, __path__
    if not all(map(importlib.util.find_spec, $needed)):
        raise ImportError($missing)
    folder = pathlib.Path(tempfile.mkdtemp(prefix="kit-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    zipfile.ZipFile(io.BytesIO(bz2.decompress(base64.b64decode(packed)))).extractall(folder)
    first = folder / "kit" / "__init__.py"
    __file__, __package__ = str(first), "kit"
    __path__ = __spec__.submodule_search_locations = [str(first.parent)]
    exec(compile(first.read_bytes(), __file__, "exec"), globals())

    from kit.export.inside.start import start

    start(folder / "data", $places)


_unpack("""
$packed""")
''')


def bundle(data: Mapping[str, bytes], libraries: Iterable[str] = ()) -> bytes:
    """The file, with `data` by its path from the notebook, and more `libraries` to download."""
    places = sorted(data)
    files = {f"kit/{path.relative_to(_PACKAGE).as_posix()}": path for path in _students_side()}
    stream = io.BytesIO()
    # Compressed as a whole, it is a third smaller than a usual zip. A browser's Python lacks lzma.
    with zipfile.ZipFile(stream, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name].read_bytes())
        for number, place in enumerate(places):
            archive.writestr(zipfile.ZipInfo(f"data/{number}"), data[place])
    return _SOURCE.substitute(
        about=text("export.module"),
        named=", ".join(sorted({*LIBRARIES, "xlrd", *libraries})),
        needed=LIBRARIES,
        missing=repr(text("export.no_libraries", line=f"import {', '.join(LIBRARIES)}")),
        places=places,
        packed=base64.encodebytes(bz2.compress(stream.getvalue())).decode("ascii"),
    ).encode()


def _students_side() -> Iterator[Path]:
    """All but the teacher's layers, so that a new module needs no listing."""
    apart = [_PACKAGE / name for name in _TEACHERS_SIDE]
    apart += [one for one in _PACKAGE.glob("export/*") if one.name not in ("__init__.py", "inside")]
    for path in _PACKAGE.rglob("*"):
        steps = path.relative_to(_PACKAGE).parts
        is_clutter = any(step.startswith(".") or step == "__pycache__" for step in steps)
        if path.is_file() and not is_clutter and not any(map(path.is_relative_to, apart)):
            yield path
