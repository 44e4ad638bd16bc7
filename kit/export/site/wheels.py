"""The wheels that Pyodide lacks, packed from what is installed, so that no network is needed.

The kit's published wheel would not do: it holds the solutions.
"""

import base64
import hashlib
import io
import zipfile
from importlib import metadata, util
from pathlib import Path

FROM_PYODIDE = ("matplotlib", "numpy", "python-calamine", "scipy", "sympy", "xlrd")
"""Loaded with the kernel: by itself, Pyodide loads what a cell imports, not what the kit does."""
PACKED = {
    "comm": "comm",
    "ipywidgets": "ipywidgets",
    "uncertainty-kit": "kit",
    "xlsxwriter": "xlsxwriter",
}
"""The package of each distribution that the site serves itself."""

_LEFT_OUT = ("__pycache__", "course", "tests")
_ABOUT = b"Wheel-Version: 1.0\nGenerator: kit\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel(distribution: str, package: str) -> tuple[str, bytes]:
    """The file name and the content of a wheel of an installed package of pure Python."""
    spec, installed = util.find_spec(package), metadata.distribution(distribution)
    assert spec and spec.origin
    home = Path(spec.origin).parent
    files = {
        path.relative_to(home.parent).as_posix(): path.read_bytes()
        for path in sorted(home.rglob("*"))
        if path.is_file()
        and not any(one in _LEFT_OUT or one[0] == "." for one in path.relative_to(home).parts)
    }
    if package == "kit":  # the desk's libraries are not there, and "from kit import *" would fail
        files["kit/__init__.py"] += b'\n__all__.remove("grading_desk")\n'
    stem = f"{distribution.replace('-', '_')}-{installed.version}"
    info = f"{stem}.dist-info"
    for file in installed.files or ():
        if file.parts[0].endswith(".dist-info") and file.name.startswith("LICENSE"):
            files["/".join((info, *file.parts[1:]))] = file.read_binary()
    described = installed.read_text("METADATA") or installed.read_text("PKG-INFO") or ""
    files |= {f"{info}/METADATA": described.encode(), f"{info}/WHEEL": _ABOUT}
    return f"{stem}-py3-none-any.whl", _zipped(files, f"{info}/RECORD")


def _zipped(files: dict[str, bytes], record: str) -> bytes:
    stream, lines = io.BytesIO(), []
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            lines.append(f"{name},sha256={digest.decode()},{len(content)}\n")
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo(record), "".join(lines) + f"{record},,\n")
    return stream.getvalue()
