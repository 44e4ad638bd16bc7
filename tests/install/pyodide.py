"""A Pyodide distribution on which JupyterLite's kernel starts with no network.

The interpreter is the real one, from npm, and so is IPython, at the versions of its lock file.
No registry has NumPy for WebAssembly: the scientific libraries are stand-ins that compute nothing.
"""

import hashlib
import json
import shutil
import zipfile

from packaging.utils import canonicalize_name

from kit.export.site.wheels import FROM_PYODIDE
from tests.install.environments import run

REAL = ("ipython", "jedi", "micropip")
STAND_IN = """
import importlib.machinery, sys, unittest.mock

def __getattr__(name):
    if name.startswith("__"):
        raise AttributeError(name)
    is_class = name[0].isupper() or name in ("ndarray", "generic", "integer", "floating", "bool_")
    generic = {"__class_getitem__": classmethod(lambda own, _: own)}
    return type(name, (), generic) if is_class else unittest.mock.MagicMock()

class Submodules:
    def find_spec(name, *_):
        if name.startswith(__name__ + "."):
            return importlib.machinery.ModuleSpec(name, Submodules, is_package=True)
    def create_module(spec):
        return None
    def exec_module(module):
        module.__getattr__ = __getattr__

sys.meta_path.append(Submodules)
"""


def offline_pyodide(folder, python):
    """Return its folder, for the version that the JupyterLite of `python` asks for."""
    code = "from jupyterlite_pyodide_kernel.constants import *; print(PYODIDE_VERSION)"
    package = f"pyodide@{run(python, '-c', code).strip()}"
    npm = shutil.which("npm")
    assert npm, "These tests need npm."
    run(npm, "install", "--prefix", folder, "--no-audit", "--no-fund", "--ignore-scripts", package)
    folder /= "node_modules/pyodide"
    lock = json.loads((folder / "pyodide-lock.json").read_bytes())
    packages = lock["packages"]
    real = _with_dependencies(REAL, packages)
    pins = [f"{name}=={packages[name]['version']}" for name in real]
    for_browser = "--python-version", lock["info"]["python"], "--platform", "any", "--no-deps"
    run(python, "-m", "pip", "download", "--dest", folder, *for_browser, *pins)
    for name in set(_with_dependencies(FROM_PYODIDE, packages)) - set(real):
        _write_stand_in(folder, packages[name])
    for wheel in folder.glob("*.whl"):
        digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
        name = canonicalize_name(wheel.name.partition("-")[0])
        packages[name] |= {"file_name": wheel.name, "sha256": digest}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock), encoding="utf-8")
    return folder


def _with_dependencies(names, packages):
    names = list(names)
    for name in names:
        names += sorted(set(map(canonicalize_name, packages[name]["depends"])) - set(names))
    return names


def _write_stand_in(folder, package):
    name, version = package["name"].replace("-", "_"), package["version"]
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        for module in package["imports"]:
            wheel.writestr(f"{module}/__init__.py", STAND_IN)
        about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        wheel.writestr(f"{name}-{version}.dist-info/METADATA", about)
