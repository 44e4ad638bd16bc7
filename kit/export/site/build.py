"""Runs JupyterLite's builder in a temporary folder, and adds what the course needs to its site."""

import json
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from kit.export.site.notebooks import for_pyodide
from kit.export.site.wheels import FROM_PYODIDE, PACKED, wheel
from kit.notation.errors import error
from kit.notation.language import text
from kit.notebook import progress

# Named one by one: the teacher's other extensions may need a server.
_EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
# From the kernel's worker, in extensions/@jupyterlite/NAME/static/, so the site can be anywhere.
_WHEELS = "../../../../pypi/"
_BYTES = "application/octet-stream"
# As text, JupyterLite reads them in UTF-8, and so spoils the ° and µ of a file made by Excel.
_AS_BYTES = {
    name: {"name": name, "extensions": [suffix], "fileFormat": "base64", "mimeTypes": [_BYTES]}
    for name, suffix in (("csv", ".csv"), ("plain", ".txt"))
}
_TEXT_TYPE = re.compile(rb'("mimetype": )"text/[^"]*"')
_NOTEBOOK_SETTINGS = {
    "autoStartDefaultKernel": True,  # for a notebook that a student uploads
    "kernelShutdown": True,  # each one holds its own copy of the libraries
    "showEditorForReadOnlyMarkdown": False,
    "windowingMode": "none",
}


def require_builder() -> None:
    """Say what to type if the optional extra is not installed."""
    if not all(map(find_spec, ("jupyterlite_core", "jupyterlite_pyodide_kernel"))):
        from importlib.metadata import requires

        needed = [one.partition(";") for one in requires("uncertainty-kit") or ()]
        names = " ".join(f'"{name.strip()}"' for name, _, when in needed if "site" in when)
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise error("site.no_builder", command=f"{python} -m pip install {names}")


def build_site(
    files: Mapping[str, bytes], first: str, locale: str, assignments: Sequence[str] = ()
) -> dict[str, bytes]:
    """The files of a site that holds `files`, and opens on `first`, which lists `assignments`."""
    wheels = dict(wheel(*names) for names in PACKED.items())
    sources = {f"pypi/{name}": content for name, content in wheels.items()}
    for name, content in {**files, progress.FILE: progress.EMPTY}.items():
        if name.endswith(".ipynb"):
            content = for_pyodide(content, assignments if name == first else ())
        sources[f"files/{name}"] = content
    for name, settings in _settings(locale, list(wheels)).items():
        sources[name] = json.dumps(settings).encode()
    site = _built(sources)
    for name in site:
        if name.startswith("api/contents/"):  # the lists of files, which give their types too
            site[name] = _TEXT_TYPE.sub(rf'\1"{_BYTES}"'.encode(), site[name])
    page = {"first": first, "starting": text("site.starting"), "failed": text("site.failed")}
    addition = Path(__file__).with_name("page.html").read_bytes()
    addition = addition.replace(b"PAGE", json.dumps(page).encode())
    site["lab/index.html"] = site["lab/index.html"].replace(b"</head>", addition + b"</head>", 1)
    return site | {".nojekyll": b""}  # or GitHub Pages drops the names that start with _


def _settings(locale: str, wheels: list[str]) -> dict[str, Any]:
    packages = [*FROM_PYODIDE, *(_WHEELS + name for name in wheels)]
    kernel = {"loadPyodideOptions": {"packages": packages}}
    return {
        "jupyter_lite_config.json": {
            "LiteBuildConfig": {
                "apps": ["lab"],
                "extra_file_types": _AS_BYTES,
                "federated_extensions": list(map(_extension, _EXTENSIONS)),
                "ignore_contents": [],
                "ignore_sys_prefix": ["federated_extensions"],
                "no_sourcemaps": True,
                "output_dir": "site",
            },
            "ContentsManager": {"allow_hidden": True},  # the temporary folder may be in one
        },
        "jupyter-lite.json": {
            "jupyter-lite-schema-version": 0,
            "jupyter-config-data": {
                "appName": text("site.title"),
                "exposeAppInBrowser": True,  # for page.html
                "litePluginSettings": {f"{_EXTENSIONS[0]}:kernel": kernel},
            },
        },
        "overrides.json": {
            "@jupyterlab/translation-extension:plugin": {"locale": locale},
            "@jupyterlab/notebook-extension:tracker": _NOTEBOOK_SETTINGS,
            "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 10},
        },
    }


def _extension(name: str) -> str:
    from jupyter_core.paths import jupyter_path

    for folder in jupyter_path("labextensions"):
        if Path(folder, name, "package.json").is_file():
            return str(Path(folder, name))
    raise error("site.no_extension", name=name)


def _built(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    with TemporaryDirectory(prefix="kit-", ignore_cleanup_errors=True) as folder:
        for name, content in sources.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
        done = subprocess.run(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False
        )
        if done.returncode:
            said = done.stdout.decode(errors="replace").strip().splitlines()
            raise error("site.not_built", said="\n".join(said[-15:]))
        site = Path(folder, "site")
        paths = filter(Path.is_file, site.rglob("*"))
        return {path.relative_to(site).as_posix(): path.read_bytes() for path in paths}
