"""`kit lab` as a process, without a browser."""

import json
import signal
import subprocess
import sys
import time
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

from tests.browser.lab import PATIENCE, environment_in, running_lab

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and a shell")


def ask(url, data=None):
    with build_opener(ProxyHandler({})).open(Request(url, data), timeout=PATIENCE) as answer:
        return json.load(answer)


@POSIX
def test_on_the_machine_of_someone_who_already_uses_jupyter(tmp_path):
    theirs = {
        ".jupyter/jupyter_server_config.json": {"ServerApp": {"root_dir": str(tmp_path)}},
        ".jupyter/lab/user-settings/@jupyterlab/translation-extension/plugin.jupyterlab-settings": {
            "locale": "de_DE"
        },
        "data/kernels/python3/kernel.json": {"argv": ["other-python"], "display_name": "Other"},
    }
    for name, content in theirs.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(json.dumps(content))

    with running_lab(tmp_path, LANGUAGE="fr", JUPYTER_DATA_DIR=str(tmp_path / "data")) as lab:
        with pytest.raises(HTTPError, match="403"):
            ask(lab.url("api/contents").partition("?")[0])
        listed = {entry["name"] for entry in ask(lab.url("api/contents"))["content"]}
        assert "notebooks" in listed and "solutions" not in listed
        setting = ask(lab.url("lab/api/settings/@jupyterlab/translation-extension:plugin"))
        assert setting["settings"]["locale"] == "fr_FR"

        ask(lab.url("api/kernels"), b'{"name": "python3"}')
        (kernel,) = [
            child
            for child in psutil.Process(lab.process.pid).children()
            if "ipykernel_launcher" in (child.as_dict(["cmdline"])["cmdline"] or ())
        ]
        assert kernel.cmdline()[0] == sys.executable

        lab.process.send_signal(signal.SIGINT)
        assert lab.process.wait(PATIENCE) == 0
        assert not kernel.is_running()

    said = lab.log.read_text("utf-8")
    assert said.count("token=") == 1 and "Ouvrez cette adresse" in said
    assert said.endswith("JupyterLab est arrêté.\n")
    assert {name: json.loads((tmp_path / name).read_text()) for name in theirs} == theirs


@POSIX
def test_the_browser_is_sent_to_the_contents(tmp_path):
    browser, seen = tmp_path / "browser", tmp_path / "seen"
    browser.write_text('#!/bin/sh\ncp "$(echo "$1" | sed s/^file://)" part && mv part seen\n')
    browser.chmod(0o755)
    with running_lab(tmp_path, BROWSER=str(browser)) as lab:
        deadline = time.monotonic() + PATIENCE
        while not seen.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
        assert "/voila/render/notebooks/en/contents.ipynb?token=" in seen.read_text()
        assert "is opening in your browser" in lab.log.read_text("utf-8")


def test_an_option_that_jupyter_refuses(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "kit", "lab", "--techer"],
        env=environment_in(tmp_path),
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "these options: --techer" in done.stderr.splitlines()[-1]
