"""A notebook with no code opens through Voilà, and any other in JupyterLab."""

import json
import re
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from jupyter_server.base.handlers import JupyterHandler
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.ioloop import PeriodicCallback
from tornado.routing import Matcher, Rule
from tornado.web import OutputTransform, authenticated

from kit.workspace.course import DESK

VOILA, LAB = "voila/render/", "lab/tree/"
_ADDRESS = re.compile(rf"({VOILA}|(?:lab|doc)/(?:workspaces/[^/]+/)?tree/)(.+\.ipynb)")
_SWEEP_SECONDS, _SWEEPS = 60, 4


def has_no_code(root: Path, name: str) -> bool:
    """Whether the notebook at this path of the server says that its code is not for reading."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        # On Windows, a drive or a share in the name would take the place of the root.
        if ".." not in Path(name).parts and not Path(name).anchor:
            metadata = json.loads((root / name).read_bytes())["metadata"]
            return Path(name).name == DESK or metadata["kit"]["no_code"] is True
    return False


def page_of(root: Path, name: str) -> str:
    """Where a notebook opens, after the server's base URL."""
    return (VOILA if has_no_code(root, name) else LAB) + quote(name)


class _InTheOtherViewer(Matcher):
    """So that a plain relative link is right on any page."""

    def __init__(self, root: Path, base: str) -> None:
        self._root, self._base = root, base

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        found = _ADDRESS.fullmatch(request.path, len(self._base))
        if not found or not request.path.startswith(self._base):
            return None
        page = page_of(self._root, unquote(found[2]))
        if page.startswith(VOILA) == (found[1] == VOILA):
            return None
        return {"path_args": [self._base + page + f"?{request.query}" * bool(request.query)]}


class _Redirect(JupyterHandler):
    @authenticated
    def get(self, address: str) -> None:
        self.redirect(address)


class _Additions(OutputTransform):
    """Adds the course's style to Voilà's page, and the rule for links to JupyterLab's."""

    def __init__(self, root: Path, base: str, head: bytes, request: HTTPServerRequest) -> None:
        self._root, self._base, self._head = root, base, head
        self._page = request.path.removeprefix(base) if request.method == "GET" else ""
        self._addition = b""

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        if self._page.startswith(VOILA):
            # Voilà's page waits for styles from the web: it stays blank where a school blocks them.
            here = "'self' 'unsafe-inline' 'unsafe-eval' blob: data:"
            headers.add("Content-Security-Policy", f"style-src {here}; script-src {here}")
            self._addition = _part("voila.html") + self._head
        elif re.match(r"(?:lab|doc)(?:$|/(?:tree|workspaces)\b)", self._page):
            self._addition = self._links()
        page = self.transform_chunk(chunk, finishing)
        if len(page) != len(chunk) and "Content-Length" in headers:
            headers["Content-Length"] = str(len(page))
        return status_code, headers, page

    def transform_chunk(self, chunk: bytes, finishing: bool) -> bytes:
        if self._addition and b"</head>" in chunk:
            chunk = chunk.replace(b"</head>", self._addition + b"</head>", 1)
            self._addition = b""
        return chunk

    def _links(self) -> bytes:
        files = self._root.glob("notebooks/*/*.ipynb")
        names = (file.relative_to(self._root).as_posix() for file in files)
        pages = [self._base + VOILA + quote(one) for one in names if has_no_code(self._root, one)]
        return _part("lab.html").replace(b"PAGES", json.dumps(pages).encode())


def _part(name: str) -> bytes:
    return Path(__file__).with_name(name).read_bytes()


class Leftovers:
    """Stops the kernels of Voilà's pages that went without doing so, as a tablet's may.

    A notebook or a console has a session, and is left alone.
    """

    def __init__(self, server: Any) -> None:
        self._server = server
        self._sweeps: Counter[str] = Counter()

    async def sweep(self) -> None:
        kernels = self._server.kernel_manager
        owned = {one["kernel"]["id"] for one in await self._server.session_manager.list_sessions()}
        unused = [
            one["id"]
            for one in kernels.list_kernels()
            if one["id"] not in owned and not one["connections"]
            if one["execution_state"] != "busy"
        ]
        self._sweeps = Counter({name: self._sweeps[name] + 1 for name in unused})
        for name in unused:
            if self._sweeps[name] >= _SWEEPS and name in kernels:
                await kernels.shutdown_kernel(name)


def add_pages(server: Any, head: bytes = b"") -> None:
    """Apply the rule to a server that is not yet started. Voilà's pages also get `head`."""
    root, base, site = Path(server.root_dir), server.base_url, server.web_app
    # Ahead of JupyterLab's routes and Voilà's, whichever extension is loaded first.
    site.default_router.rules.insert(0, Rule(_InTheOtherViewer(root, base), _Redirect))
    site.add_transform(partial(_Additions, root, base, head))
    site.settings.setdefault("page_config_data", {})["exposeAppInBrowser"] = True  # for lab.html
    sweeping = PeriodicCallback(Leftovers(server).sweep, 1000 * _SWEEP_SECONDS)
    server.io_loop.add_callback(sweeping.start)
