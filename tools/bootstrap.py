"""What start.py does: keep a working environment in .venv, then hand over to the kit or pytest.

Nothing is installed yet when this runs, so it reads its texts straight from the checkout.
"""

import contextlib
import hashlib
import importlib.util
import io
import json
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from tools.installers import BASE_PYTHON, Installer, compile_later

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
# Emptied before an installation and filled in after it, so that an interruption shows.
RECORD = VENV / "kit-installed.json"
LOG = VENV / "kit-install.log"
# The longest path installed under ROOT, a script of JupyterLab's, and the longest Windows takes.
LONGEST_INSTALLED, LONGEST_ON_WINDOWS = 161, 259
COMMANDS = ("lab", "release", "grade", "export", "--version")
VENV_PARTS = {"bin", "etc", "include", "lib", "lib64", "scripts", "share", ".gitignore"}
HEALTH = """
import importlib.util, sys
sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))
"""
NEEDED = ("kit", "ipykernel", "ipywidgets", "jupyterlab", "matplotlib", "numpy", "scipy")
# By file, because the cells of a notebook share one kernel and must run in order.
PYTEST = ("--nbval-lax", "--nbval-current-env", "-n", "auto", "--dist", "loadfile")


@cache
def language() -> str:
    if asked := re.findall(r"--language[ =](\w+)", " ".join(sys.argv[1:])):
        return str(asked[-1]).lower()
    module = runpy.run_path(str(ROOT / "kit/workspace/system_language.py"))
    return str(module["system_language"](catalogue()["help"]))


@cache
def catalogue() -> dict[str, dict[str, str]]:
    messages = ROOT / "kit/notation/catalogue/cli/start.toml"
    return tomllib.loads(messages.read_text(encoding="utf-8"))


def text(key: str, **values: object) -> str:
    translations = catalogue()[key]
    return translations.get(language(), translations["en"]).format(**values)


def say(key: str, **values: object) -> None:
    print(text(key, **values), flush=True)


def works(*modules: str) -> bool:
    """Whether the environment's Python starts, and finds these modules."""
    command = [str(PYTHON), "-I", "-c", HEALTH, *modules]
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def recorded() -> dict[str, Any]:
    """What the last installation that finished says of itself; nothing if there is none."""
    try:
        record = json.loads(RECORD.read_bytes())
        # Earlier releases knew of one extra, and noted it as "tests".
        extras = record["extras"] if "extras" in record else ["test"] * record["tests"]
        return {"root": record["root"], "pyproject": record["pyproject"], "extras": sorted(extras)}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


@contextlib.contextmanager
def alone() -> Iterator[None]:
    """Keep a second window from undoing this one's work. The lock ends with the process."""
    with (ROOT / ".venv.lock").open("wb") as lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            sys.exit(text("busy"))
        except OSError:  # some network drives have no locks
            pass
        yield


def longest_root() -> int | None:
    """How long the path of the kit's folder may be; None where paths have no such limit."""
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError):
            name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
                if winreg.QueryValueEx(key, "LongPathsEnabled")[0]:
                    return None
        return LONGEST_ON_WINDOWS - LONGEST_INSTALLED - 1
    return None


def create() -> None:
    if (limit := longest_root()) and len(str(ROOT)) > limit:
        place = Path.home() / "kit"
        sys.exit(text("too_long", folder=ROOT, length=len(str(ROOT)), limit=limit, place=place))
    if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        sys.exit(text("no_venv", version="{}.{}".format(*sys.version_info)))
    if VENV.is_symlink():
        VENV.unlink()
    elif VENV.exists():
        if not VENV.is_dir() or not (
            RECORD.exists()
            or (VENV / "pyvenv.cfg").exists()
            or {part.name.lower() for part in VENV.iterdir()} <= VENV_PARTS
        ):
            sys.exit(text("in_the_way", folder=VENV))
        RECORD.write_bytes(b"")
        # The record goes last: until then it shows that what is left is ours to remove.
        for part in set(VENV.iterdir()) - {RECORD, LOG}:
            if part.is_dir() and not part.is_symlink():
                # Twice, since `compile_later` may add one last file meanwhile.
                shutil.rmtree(part, ignore_errors=True)
                if part.exists():
                    shutil.rmtree(part)
            else:
                part.unlink()
    VENV.mkdir(exist_ok=True)
    RECORD.write_bytes(b"")
    command = [BASE_PYTHON, "-m", "venv", "--without-pip", str(VENV)]
    if subprocess.run(command, check=False).returncode:
        sys.exit(text("failed"))


def install(extras: list[str], new: bool) -> bool:
    """`new` says that the environment holds nothing worth keeping."""
    RECORD.write_bytes(b"")
    LOG.write_bytes(b"")
    installer = Installer(ROOT, PYTHON, LOG, text)
    # A relative path, because brackets in a folder's name would be misread.
    target = f".[{','.join(extras)}]" if extras else "."
    if not (installer.with_uv(target) and works(*NEEDED)):
        if new:  # pip would take what uv left half done for installed
            create()
        if not installer.with_pip(target):
            print(installer.last_lines(), end="\n\n")
            say("log", file=LOG)
            return False
    return True


def prepare(extras: set[str]) -> None:
    """Bring the environment in line with pyproject.toml; if it is already, use no network."""
    record = recorded()
    wanted = {
        "root": str(ROOT),
        "pyproject": hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
        "extras": sorted(extras.union(record.get("extras", ()))),
    }
    usable = record.get("root") == wanted["root"] and works(*NEEDED)
    if usable and record == wanted:
        return
    with alone():
        users_own = not RECORD.exists() and works("pip")
        if new := not usable and not users_own:
            if VENV.exists():
                say("unfinished" if RECORD.exists() and not record else "broken")
            create()
            say("creating", folder=VENV)
        say("updating" if usable else "installing")
        if install(list(wanted["extras"]), new):
            RECORD.write_text(json.dumps(wanted), encoding="utf-8")
            compile_later(PYTHON, RECORD)
            say("installed")
            return
        # What worked before a failed download is worth keeping: there may be no network today.
        if users_own:
            RECORD.unlink()
        elif usable and works(*NEEDED):
            RECORD.write_text(json.dumps(record), encoding="utf-8")
            if extras <= set(record["extras"]):
                say("not_updated")
                return
        sys.exit(text("failed"))


def hand_over(*arguments: str) -> None:
    command = [str(PYTHON), *arguments]
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    # Windows has no real exec. Ctrl+C reaches the child too, which is left to stop by itself.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.run(command, check=False).returncode)


def main(arguments: list[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    words = re.sub(r"\0--language[\0=]\w+", "", "\0".join(["", *arguments])).split("\0")[1:]
    first = words[0] if words else ""
    extras = {"test"} if first == "test" else {"site"} if words[:2] == ["export", "site"] else set()
    if first in ("-h", "--help"):
        say("help")
        return
    try:
        prepare(extras)
    except KeyboardInterrupt:
        print("\n" + text("interrupted"), file=sys.stderr)
        sys.exit(130)
    except OSError as trouble:
        sys.exit(text("cannot_write", reason=trouble, folder=ROOT))
    if first == "test":
        say("testing")
        os.chdir(ROOT)
        hand_over("-m", "pytest", *PYTEST, *words[1:])
    else:
        command = [] if first in COMMANDS else ["lab"]
        # With -P, a student's own random.py in the current folder hides nothing.
        hand_over("-P", "-m", "kit", *command, *arguments)
