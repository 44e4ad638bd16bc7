"""Which viewer a notebook opens in, on a server that names the extension as a hub's would."""

import asyncio
import json

import pytest
from jupyter_server.serverapp import ServerApp
from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer
from tornado.testing import bind_unused_port
from traitlets.config import Config

from kit.workspace.pages import Leftovers, add_pages, has_no_code

BASE = "/user/a%40b/"
BOOKS = {"no code.ipynb": {"kit": {"no_code": True}}, "code.ipynb": {"kit": {}}, "desk.ipynb": {}}


@pytest.fixture
def root(tmp_path):
    (tmp_path / "root").mkdir()
    for name, metadata in BOOKS.items():
        (tmp_path / "root" / name).write_text(json.dumps({"metadata": metadata}), encoding="utf-8")
    return tmp_path / "root"


def test_only_a_readable_notebook_within_the_root_has_no_code(root):
    (root / "broken.ipynb").write_text("[", encoding="utf-8")
    names = [*BOOKS, "broken.ipynb", "gone.ipynb", "../root/desk.ipynb", str(root / "desk.ipynb")]
    assert [name for name in names if has_no_code(root, name)] == ["no code.ipynb", "desk.ipynb"]


def test_an_address_in_the_wrong_viewer_leads_to_the_right_one(root, monkeypatch):
    for name in ("CONFIG", "DATA", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(root.parent / name))
    own = {"root_dir": str(root), "base_url": BASE}
    config = Config({"ServerApp": own, "IdentityProvider": {"token": "t"}})

    async def redirections(*pages):
        server = ServerApp(config=config)
        server.init_signal = lambda: None
        server.initialize([], find_extensions=False, new_httpserver=False)
        add_pages(server)
        socket, port = bind_unused_port()
        site = HTTPServer(server.web_app)
        site.add_sockets([socket])
        found = []
        for page in pages:
            address = f"http://127.0.0.1:{port}{BASE}{page}"
            answer = await AsyncHTTPClient().fetch(
                address, follow_redirects=False, raise_error=False
            )
            found.append(answer.headers.get("Location", "").removeprefix(BASE))
        site.stop()
        return found

    expected = {
        "lab/tree/no%20code.ipynb?token=t": "voila/render/no%20code.ipynb?token=t",
        "lab/workspaces/auto-a/tree/desk.ipynb?token=t": "voila/render/desk.ipynb?token=t",
        "voila/render/code.ipynb?token=t": "lab/tree/code.ipynb?token=t",
        "lab/tree/code.ipynb?token=t": "",
        "voila/render/desk.ipynb?token=t": "",
    }
    *found, stranger = asyncio.run(redirections(*expected, "lab/tree/desk.ipynb"))
    assert found == list(expected.values())
    assert stranger.startswith("login")


class Server(dict):
    """Its kernels by name, as (connections, state); "notebook" has a session."""

    kernel_manager = session_manager = property(lambda self: self)

    async def list_sessions(self):
        return [{"kernel": {"id": "notebook"}}]

    def list_kernels(self):
        return [{"id": n, "connections": c, "execution_state": s} for n, (c, s) in self.items()]

    async def shutdown_kernel(self, name):
        del self[name]


def test_only_a_kernel_whose_page_has_gone_for_good_is_stopped():
    away = (0, "idle")
    server = Server(notebook=away, shown=(1, "idle"), grading=(0, "busy"), gone=away, back=away)
    leftovers = Leftovers(server)
    for minute in range(5):
        assert ("gone" in server) == (minute < 4)
        server["back"] = (int(minute == 2), "idle")
        asyncio.run(leftovers.sweep())
    assert list(server) == ["notebook", "shown", "grading", "back"]
