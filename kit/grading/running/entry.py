"""The script that every process of the runner starts from: ``python entry.py SETUP_AS_JSON``.

The keeper must fork before NumPy is imported (it is unsafe afterwards on macOS), and importing any
part of `kit` imports NumPy. So the first modules are loaded by their paths. The kit is too, so that
it is the grader's own copy, and the folder around it stays off the path.
"""

import gc
import importlib.util
import json
import os
import shutil
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

HERE = Path(__file__).parent


def _load(name: str, path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _ready(setup: dict[str, Any], module: str) -> ModuleType:
    """Import the kit, then one of this package's modules."""
    gc.disable()  # imports make much to search and nothing to collect; a session turns it on
    settings = Path(os.environ["MPLCONFIGDIR"])
    settings.mkdir(parents=True, exist_ok=True)
    for font_list in setup["font_lists"]:
        with suppress(OSError):
            shutil.copyfile(font_list, settings / Path(font_list).name)
    _load("kit", HERE.parents[1] / "__init__.py")
    return import_module(f"kit.grading.running.{module}")


def main(setup: dict[str, Any]) -> None:
    """Be what `setup["role"]` says: the probe, the warm process, or one submission's process."""
    isolation = _load("kit.grading.running.isolation", HERE / "isolation.py")
    sys.path[:] = [folder for folder in sys.path if folder not in setup["path"]] + setup["path"]
    if setup["role"] == "probe":
        found = all(importlib.util.find_spec(name) for name in setup["needs"])
        print("lacking" if not found else "nested" if isolation.works() else "plain", flush=True)
        os._exit(0)
    keeper = _load("kit.grading.running.keeper", HERE / "keeper.py")
    if setup["role"] == "warm":
        _ready(setup, "warm").serve(setup)
    elif setup["role"] == "kept":
        keeper.keep(setup["control"], setup, lambda: _ready(setup, "inside.session").run(setup))
    else:
        keeper.finally_exit(lambda: _ready(setup, "inside.session").run(setup))


if __name__ == "__main__":
    main(json.loads(sys.argv.pop()))
