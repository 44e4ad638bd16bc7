"""Fill an environment with uv, which is several times quicker, or with pip, which is always there.

Their output goes to a log, and the user sees one line of progress. Standard library only.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

# The running Python may be that of an environment which has just been removed.
BASE_PYTHON: str = getattr(sys, "_base_executable", sys.executable)
_PIP_INSTALL = ("install", "--disable-pip-version-check", "--no-input", "--prefer-binary")
# uv reads none of pip's settings. It gets them as variables: a command line would show a password.
_UV_VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_INDEX"],
    "find-links": ["UV_FIND_LINKS"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "constraint": ["UV_CONSTRAINT"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
}
# Limits on what may be installed, which uv would not keep to.
_PIP_ALONE = ("no-index", "no-binary", "require-hashes", "uploaded-prior-to")
_COMPILE = """
import compileall, os, pathlib, sys, sysconfig
if hasattr(os, "nice"):
    os.nice(19)
packages = pathlib.Path(sysconfig.get_path("purelib"))
for file in packages.rglob("*.py"):
    if not os.path.getsize(sys.argv[1]):  # another installation has begun
        break
    if "tests" not in file.relative_to(packages).parts:
        compileall.compile_file(file, quiet=2)
"""
_PACKAGE = re.compile(r"^ *(?:Collecting|Downloading|Downloaded) ([A-Za-z][\w-]*)[ <>=!~\n]", re.M)


def pip_settings(listing: str) -> dict[str, str]:
    """What ``pip install`` obeys, from the output of ``pip config list``."""
    return {
        name: ast.literal_eval(value)
        for section in ("global", "install", ":env:")
        for name, value in re.findall(rf"^{section}\.([\w-]+)=(['\"].*['\"])\s*$", listing, re.M)
    }


def uv_variables(settings: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str] | None:
    """The user's `own` variables, with pip's settings as uv reads them; None if it cannot."""
    if any(_is_set(settings.get(name, "")) for name in _PIP_ALONE):
        return None
    # As pip does: the best version of all the indexes, and the certificates of a school's proxy.
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match", "UV_SYSTEM_CERTS": "true"}
    variables["UV_NATIVE_TLS"] = "true"  # its earlier name
    if sys.platform == "win32":  # OneDrive refuses hard links
        variables["UV_LINK_MODE"] = "copy"
    if _is_set(settings.get("no-cache-dir", "")):
        variables["UV_NO_CACHE"] = "true"
    for name, targets in _UV_VARIABLES.items():
        if value := settings.get(name):
            if name in ("extra-index-url", "find-links", "trusted-host", "constraint"):
                value = ("," if name == "find-links" else " ").join(value.split())
            variables |= dict.fromkeys(targets, value)
    for_uv = {name: value for name, value in own.items() if name.startswith("UV_")}
    return {**own, **variables, **for_uv}


def _is_set(value: str) -> bool:
    return value.lower() not in ("", "0", "false", "no", "off")


@dataclass
class Installer:
    """Installs the project of `root` for `python`. `text` gives a message from its key."""

    root: Path
    python: Path
    log: Path
    text: Callable[[str], str]

    def with_uv(self, target: str) -> bool:
        # Borrowing the system's pip saves the seconds that putting one in the environment takes.
        pip = [BASE_PYTHON, "-m", "pip", "--python", str(self.python)]
        if (listing := self._output(*pip, "config", "list")) is None:
            pip = self._own_pip()
            listing = self._output(*pip, "config", "list")
        variables = None if listing is None else uv_variables(pip_settings(listing), os.environ)
        if variables is None:
            return False
        uv = shutil.which("uv", path=self.python.parent) or shutil.which("uv")
        if not uv:
            self._run("step_installer", [*pip, *_PIP_INSTALL, "--only-binary", "uv", "uv"])
            uv = shutil.which("uv", path=self.python.parent)
        if not uv:
            return False
        # No library is compiled, for want of a compiler. pip comes too, for `%pip install`.
        options = ["--python", str(self.python), "--only-binary", ":all:", "--color", "never"]
        command = [uv, "pip", "install", *options, "pip", "--editable", target]
        return self._run("step_libraries", command, variables)

    def with_pip(self, target: str) -> bool:
        command = [*self._own_pip(), *_PIP_INSTALL, "--no-compile", "--editable", target]
        return self._run("step_pip", command)

    def last_lines(self, count: int = 20) -> str:
        return "\n".join(self._logged().splitlines()[-count:])

    def _logged(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace")

    def _own_pip(self) -> list[str]:
        pip = [str(self.python), "-m", "pip"]
        if self._output(*pip, "--version") is None:
            self._run("step_installer", [str(self.python), "-m", "ensurepip", "--default-pip"])
        return pip

    def _output(self, *command: str) -> str | None:
        done = subprocess.run(
            command,
            cwd=self.root,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            capture_output=True,
            check=False,
        )
        return None if done.returncode else done.stdout.decode(errors="replace")

    def _run(self, step: str, command: list[str], variables: dict[str, str] | None = None) -> bool:
        variables = {**(variables or os.environ), "PYTHONIOENCODING": "utf-8"}
        with self.log.open("a", encoding="utf-8") as log:
            print("\n>", *command, file=log, flush=True)
            try:
                process = subprocess.Popen(
                    command,
                    cwd=self.root,
                    env=variables,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                )
            except OSError as trouble:  # a school may forbid programs that it does not know
                print(trouble, file=log)
                return False
            with process:
                self._show_progress(self.text(step), process)
        return process.returncode == 0

    def _show_progress(self, label: str, process: subprocess.Popen[bytes]) -> None:
        """The seconds gone and the latest package, on one line that a terminal rewrites."""
        began, on_screen = time.monotonic(), sys.stdout.isatty()
        print(label, end="", flush=True)
        while True:
            try:
                process.wait(0.5)
                package = ""
            except subprocess.TimeoutExpired:
                package = "".join(_PACKAGE.findall(self._logged().rpartition("\n> ")[2])[-1:])
            seconds = f" {time.monotonic() - began:.0f} s"
            if on_screen:
                width = shutil.get_terminal_size().columns - 1
                print(f"\r{f'{label}{seconds}  {package}':{width}.{width}}", end="", flush=True)
            if process.returncode is not None:
                print("" if on_screen else seconds, flush=True)
                return


def compile_later(python: Path, record: Path) -> None:
    """Compile the libraries at low priority while the course opens, until `record` is emptied.

    Python does so on first use, but cannot keep the result where a student's copy is graded.
    """
    flags, group, nowhere = 0, None, subprocess.DEVNULL
    if sys.platform == "win32":
        flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    else:
        group = 0
    subprocess.Popen(
        [str(python), "-I", "-c", _COMPILE, str(record)],
        stdin=nowhere,
        stdout=nowhere,
        stderr=nowhere,
        creationflags=flags,
        process_group=group,
    )
