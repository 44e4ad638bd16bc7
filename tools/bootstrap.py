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

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
# Emptied before pip runs and filled in after it, so that an interruption shows.
RECORD = VENV / "kit-installed.json"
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
        return {key: record[key] for key in ("root", "pyproject", "tests")}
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


def create() -> None:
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
        for part in set(VENV.iterdir()) - {RECORD}:
            shutil.rmtree(part) if part.is_dir() and not part.is_symlink() else part.unlink()
    say("creating", folder=VENV)
    VENV.mkdir(exist_ok=True)
    RECORD.write_bytes(b"")
    # The running Python may be the one that has just been removed.
    base = getattr(sys, "_base_executable", sys.executable)
    if subprocess.run([base, "-m", "venv", str(VENV)], check=False).returncode:
        sys.exit(text("failed"))


def install(tests: bool) -> bool:
    RECORD.write_bytes(b"")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
    # A relative path, because pip would misread brackets in a folder's name.
    target = ["--prefer-binary", "--editable", ".[test]" if tests else "."]
    with subprocess.Popen([*pip, *target], cwd=ROOT, stdout=subprocess.PIPE) as process:
        # A dot for each of pip's thousand lines shows that it is at work. Its errors show in full.
        for _ in process.stdout or ():
            print(".", end="", flush=True)
    print()
    return process.returncode == 0


def prepare(tests: bool) -> None:
    """Bring the environment in line with pyproject.toml; if it is already, use no network."""
    record = recorded()
    wanted = {
        "root": str(ROOT),
        "pyproject": hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
        "tests": tests or record.get("tests", False),
    }
    usable = record.get("root") == wanted["root"] and works(*NEEDED)
    if usable and record == wanted:
        return
    with alone():
        users_own = not RECORD.exists() and works("pip")
        if not usable and not users_own:
            if VENV.exists():
                say("unfinished" if RECORD.exists() and not record else "broken")
            create()
        say("updating" if usable else "installing")
        if install(bool(wanted["tests"])):
            RECORD.write_text(json.dumps(wanted), encoding="utf-8")
            say("installed")
            return
        # What worked before a failed download is worth keeping: there may be no network today.
        if users_own:
            RECORD.unlink()
        elif usable and works(*NEEDED):
            RECORD.write_text(json.dumps(record), encoding="utf-8")
            if not tests:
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
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        say("help")
        return
    try:
        prepare(tests=first == "test")
    except KeyboardInterrupt:
        print("\n" + text("interrupted"), file=sys.stderr)
        sys.exit(130)
    except OSError as trouble:
        sys.exit(text("cannot_write", reason=trouble, folder=ROOT))
    if first == "test":
        say("testing")
        os.chdir(ROOT)
        hand_over("-m", "pytest", *PYTEST, *arguments[1:])
    else:
        command = [] if first in ("lab", "release", "grade", "--version") else ["lab"]
        # With -P, a student's own random.py in the current folder hides nothing.
        hand_over("-P", "-m", "kit", *command, *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
