"""A school's hub for a few minutes: the shipped configuration, on the loopback, with real accounts.

The accounts have random passwords and no shell, and expire by themselves if this is killed.
"""

import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import psutil
import requests
import websocket
from jupyter_client.session import Session
from jupyter_server.services.kernels.connection.base import deserialize_binary_message

from tests.browser.lab import PATIENCE
from tests.install.environments import ROOT, build_wheel, new_environment, run

# pip compiles every module, and uv none; the accounts could not store what they compile.
_COMPILE = """
import sys; sys.modules["rfc3987_syntax"] = None
import jupyterhub.singleuser.extension, jupyterlab.labapp, voila.server_extension, nbconvert
import ipykernel.kernelapp, ipykernel.debugger, ipywidgets, matplotlib.pyplot, scipy.stats
import kit.workspace.server, kit.widgets, kit.lessons
"""


def why_not():
    """What this machine lacks to run a hub, if anything."""
    if sys.platform != "linux" or os.geteuid() or not os.access("/etc/passwd", os.W_OK):
        return "Making accounts takes root, on Linux."
    for program in ("useradd", "chpasswd", "configurable-http-proxy"):
        if not shutil.which(program):
            return f"{program} is not installed."
    return None if _python_for_all() else "No Python 3.11 or later that every account may run."


def _python_for_all():
    recent = "import sys; sys.exit(sys.version_info < (3, 11))"
    for python in (Path(sys.executable).resolve(), Path("/usr/bin/python3")):
        is_open = python.exists() and all(step.stat().st_mode & 1 for step in python.parents)
        if is_open and subprocess.run([python, "-c", recent]).returncode == 0:
            return python
    return None


@dataclass(frozen=True)
class Account:
    name: str
    password: str
    home: Path

    @property
    def folder(self):
        return self.home / "uncertainty-course"

    def processes(self):
        everyone = psutil.process_iter(["username"])
        return [one for one in everyone if one.info["username"] == self.name]


@dataclass(frozen=True)
class Hub:
    address: str
    accounts: dict[str, Account]
    process: psutil.Process
    log: Path


@contextmanager
def running_hub(people, environment=None):
    """`people` gives each one's groups, among fr, en and teachers.

    The kit is installed anew, unless `environment` is a folder that has it, with its `hub` extra.
    """
    with ExitStack() as undo:
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        undo.callback(signal.signal, signal.SIGTERM, before)
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="hub-", dir="/tmp")))
        folder.chmod(0o755)
        commands = Path(environment, "bin") if environment else _install(folder)
        prefix = f"kit{secrets.token_hex(2)}-"
        for group in ("fr", "en", "teachers"):
            run("groupadd", prefix + group)
            undo.callback(run, "groupdel", prefix + group)
        accounts = {
            who: undo.enter_context(_account(folder, prefix + who, [prefix + g for g in groups]))
            for who, groups in people.items()
        }
        yield undo.enter_context(_hub(folder / "hub", commands, prefix, accounts))


def _install(folder):
    wheel = f"{build_wheel(folder)}[hub]"
    commands = new_environment(folder / "environment", wheel, base=_python_for_all())
    run(commands / "python", "-I", "-c", _COMPILE)
    return commands


@contextmanager
def _account(folder, name, groups):
    account = Account(name, secrets.token_urlsafe(), folder / name)
    expiry = str(date.today() + timedelta(days=2))
    options = ["-m", "-d", account.home, "-G", ",".join(groups), "-s", "/bin/false", "-e", expiry]
    run("useradd", *options, "--skel", os.devnull, name)
    try:
        account.home.chmod(0o755)  # the worst case, and what Debian 12's useradd does
        subprocess.run(["chpasswd"], input=f"{name}:{account.password}".encode(), check=True)
        yield account
    finally:
        _end(account.processes())
        run("userdel", "--force", name)
        for private in Path("/tmp").glob("kit-*"):  # left by a server that had to be killed
            with suppress(OSError):
                if private.lstat().st_uid == account.home.stat().st_uid:
                    shutil.rmtree(private)


def _end(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    psutil.wait_procs(processes, timeout=5)


@contextmanager
def _hub(folder, commands, prefix, accounts):
    with ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        public, own, routes = (f"http://127.0.0.1:{one.getsockname()[1]}" for one in sockets)
    shipped = (ROOT / "hub/jupyterhub_config.py").read_text("utf-8")
    # Only the groups' names and the ports differ.
    settings = shipped.replace('"kit-', f'"{prefix}').replace("http://127.0.0.1:8000", public)
    settings += f"c.JupyterHub.hub_bind_url = {own!r}\n"
    settings += f"c.ConfigurableHTTPProxy.api_url = {routes!r}\n"
    folder.mkdir(mode=0o700)
    (folder / "jupyterhub_config.py").write_text(settings, "utf-8")
    log = folder / "log"
    with log.open("wb") as output:
        process = psutil.Popen(
            [commands / "jupyterhub"],
            cwd=folder,
            # A Node that is not Debian's own does not look where Debian puts the proxy's modules.
            env={"PATH": os.environ["PATH"], "NODE_PATH": "/usr/share/nodejs", "LANG": "C.UTF-8"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_for(lambda: b"is now running" in log.read_bytes() or process.poll() is not None)
        assert process.poll() is None, log.read_text("utf-8")
        yield Hub(public, accounts, process, log)
    finally:
        if process.poll() is None:
            started = [process, *process.children(recursive=True)]
            process.terminate()
            with suppress(psutil.TimeoutExpired):
                process.wait(30)
            _end(started)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.25)
    return result


class Visitor:
    """Someone at the hub's public address, with cookies and no browser."""

    def __init__(self, hub, account):
        self.account, self.address = account, hub.address
        self.base = f"/user/{account.name}/"
        self.web = requests.Session()
        self.web.trust_env = False

    def ask(self, path, method="GET", **options):
        """`path` is on their own server, unless it starts with a slash."""
        path = path if path.startswith("/") else self.base + path
        tokens = [
            c.value for c in self.web.cookies if c.name == "_xsrf" and path.startswith(c.path)
        ]
        headers = {"X-XSRFToken": tokens[-1]} if tokens else {}
        return self.web.request(
            method, self.address + path, headers=headers, timeout=PATIENCE, **options
        )

    def send_password(self, password):
        self.ask("/hub/login")
        form = {"username": self.account.name, "password": password}
        return self.ask("/hub/login", "POST", data=form, allow_redirects=False)

    def log_in(self):
        """Wait for their server, and return the address of the first page, which is not loaded."""
        assert self.send_password(self.account.password).is_redirect

        def arrived():
            self.ask("/hub/spawn", allow_redirects=False)
            self.ask(f"/hub/api/users/{self.account.name}/server/progress")  # ends when it is ready
            page = self.ask("lab")
            return page.ok and page.url.startswith(f"{self.address}{self.base}lab")

        wait_for(arrived)
        return self.ask("", allow_redirects=False).headers["Location"]

    @contextmanager
    def kernel(self, notebook="draft.ipynb"):
        """What JupyterLab starts as it opens that notebook."""
        asked = {"path": notebook, "type": "notebook", "kernel": {"name": "python3"}}
        answer = self.ask("api/sessions", "POST", json=asked)
        answer.raise_for_status()
        path = f"{self.base}api/kernels/{answer.json()['kernel']['id']}/channels"
        cookies = "; ".join(f"{c.name}={c.value}" for c in self.web.cookies if c.path == self.base)
        link = websocket.create_connection(
            self.address.replace("http", "ws") + path,
            cookie=cookies,
            timeout=PATIENCE,
            http_no_proxy=["127.0.0.1"],
            skip_utf8_validation=True,
        )
        with closing(link):
            yield Kernel(link)


class Kernel:
    def __init__(self, link):
        self._link, self._session = link, Session()

    def send(self, kind, content):
        """Return all that the kernel answers, once it is idle again."""
        message = self._session.msg(kind, content)
        self._link.send(json.dumps({**message, "channel": "shell"}, default=str))
        answers = []
        while not answers or answers[-1]["content"].get("execution_state") != "idle":
            frame = self._link.recv()
            read = deserialize_binary_message if isinstance(frame, bytes) else json.loads
            if (answer := read(frame))["parent_header"].get("msg_id") == message["msg_id"]:
                answers.append(answer)
        return answers

    def run(self, code):
        return self.send("execute_request", {"code": code, "silent": False, "stop_on_error": False})

    def printed(self, code):
        return "".join(one["content"].get("text", "") for one in self.run(code))
