"""New environments outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tools.installers import pip_settings, uv_variables

ROOT = Path(__file__).parent.parent.parent
SCRIPTS = "Scripts" if sys.platform == "win32" else "bin"


def run(*command, cwd=None, env=None):
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", timeout=900
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]
    return done.stdout


def build_wheel(folder):
    """By way of the sdist, so that what the sdist lacks is missed too."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    return wheel


def new_environment(folder, *requirements, by_pip=False, base=sys.executable):
    """Return its folder of commands. It is filled by uv, far quicker, if start.py found one."""
    python = folder / SCRIPTS / "python"
    uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
    settings = pip_settings(run(sys.executable, "-m", "pip", "config", "list"))
    if uv and not by_pip and (variables := uv_variables(settings, os.environ)):
        run(base, "-m", "venv", "--without-pip", folder)
        run(uv, "pip", "install", "--python", folder, "pip", *requirements, env=variables)
    else:
        run(base, "-m", "venv", folder)
        run(python, "-m", "pip", "install", "--no-compile", *requirements)
    return folder / SCRIPTS
