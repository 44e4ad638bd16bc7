"""How Python is started for a submission: its command line, its path and its environment."""

import json
import os
import sys
import sysconfig
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from kit.grading.running.messages import LONGEST_TEXT

KIT = Path(__file__).resolve().parents[2]
NEEDS = ("IPython", "matplotlib", "numpy", "psutil")

_FIXED = {
    "LANG": "C.UTF-8",
    "PYTHONUTF8": "1",
    # The order of a set of words must be the same at every grading.
    "PYTHONHASHSEED": "0",
    "MPLBACKEND": "module://kit.grading.running.inside.backend",
    # Submissions run side by side, and a process with threads cannot fork safely.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    # For an installer that is started without IPython's help.
    "PIP_NO_INDEX": "1",
    "PIP_DRY_RUN": "1",
    "PIP_DISABLE_PIP_VERSION_CHECK": "1",
    "UV_OFFLINE": "1",
    "CONDA_DRY_RUN": "1",
}


def command(setup: Mapping[str, object]) -> list[str]:
    """The command line of `entry`, for this role."""
    script = KIT / "grading" / "running" / "entry.py"
    told = json.dumps({**setup, "path": package_folders()})
    return [sys.executable, "-s", "-P", "-X", "utf8", str(script), told]


def package_folders() -> list[str]:
    """Where packages are installed. The rest of the grader's path may be the teacher's folders."""
    folders = [one for one in sys.path if Path(one).name in ("site-packages", "dist-packages")]
    for name in NEEDS:
        if (spec := find_spec(name)) and spec.origin:
            folders.append(str(Path(spec.origin).parents[1]))
    return list(dict.fromkeys(str(Path(one).absolute()) for one in folders))


def standard_folders() -> list[Path]:
    """Where the standard library is."""
    return [Path(sysconfig.get_path("stdlib"), "lib-dynload")]


def temporary(folder: Path) -> Path:
    """The place for temporary files in a scratch folder."""
    return folder / ".tmp"


def homes(folder: Path) -> dict[str, str]:
    """The variables that lead programs to write in a scratch folder."""
    names = ("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA")
    return {
        **dict.fromkeys(names if sys.platform == "win32" else names[:1], str(folder)),
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary(folder))),
        "MPLCONFIGDIR": str(folder / ".matplotlib"),
        "IPYTHONDIR": str(folder / ".ipython"),
    }


def environment(folder: Path) -> dict[str, str]:
    """A submission's whole environment. It copies nothing but, on Windows, where Windows is."""
    programs = [str(Path(sys.executable).parent)]
    system: dict[str, str] = {}
    if sys.platform == "win32":
        windows = os.environ.get("SYSTEMROOT", r"C:\Windows")
        system = {"SYSTEMROOT": windows, "WINDIR": windows}
        system["COMSPEC"] = rf"{windows}\System32\cmd.exe"
        # conda keeps the libraries that NumPy needs in Library\bin.
        programs += [sys.base_prefix, rf"{sys.base_prefix}\Library\bin", rf"{windows}\System32"]
    else:
        programs += ["/usr/bin", "/bin"]
    return {**_FIXED, **homes(folder), **system, "PATH": os.pathsep.join(programs)}


def font_lists() -> list[str]:
    """matplotlib's lists of fonts, to be copied: making one takes seconds on some machines.

    The usual places are tried first, since importing matplotlib to ask would delay the start.
    """
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises where there is none)
    cache = Path(os.environ.get("XDG_CACHE_HOME") or home / ".cache")
    usual = cache / "matplotlib" if sys.platform == "linux" else home / ".matplotlib"
    found = list(Path(os.environ.get("MPLCONFIGDIR") or usual).glob("fontlist-*.json"))
    if not found:
        import matplotlib.font_manager

        found = list(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))
    return [str(path.resolve()) for path in found]


def last_line(said: bytes) -> str:
    """The end of what a program wrote before it failed."""
    lines = said.decode(errors="replace").strip().splitlines()
    return lines[-1][:LONGEST_TEXT] if lines else ""
