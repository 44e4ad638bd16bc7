"""JupyterLab on a working folder. It runs in this process, so that nothing outlives it."""

import os
import signal
import sys
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kit.notation.errors import error
from kit.notation.language import text
from kit.workspace.course import DESK, contents_page
from kit.workspace.pages import add_pages, page_of
from kit.workspace.profile import STYLE, prepare_profile
from kit.workspace.reopening import rest_widgets_in

# The grading desk gets a class's zip in one message, and Tornado drops any above 10 MiB.
_LARGEST_MESSAGE = 210 * 2**20
_EXPLAIN_ERRORS = "--ext=kit.notebook.errors"


def serve(folder: Path, language: str, jupyter_flags: Sequence[str], teacher: bool = False) -> None:
    """Open the contents, or the desk, serve the folder until the user stops it, and exit."""
    print(text("workspace.starting"), flush=True)
    page = first_page(folder, language, teacher)
    server = course_server(folder, language, page, jupyter_flags)
    token = server.identity_provider.token
    address = server.connection_url + page + (f"?token={quote(token)}" if token else "")
    if token and not server.sock:  # Jupyter would give the address a second time, in English
        server.log.addFilter(lambda record: token not in str(record.msg))
    key = "workspace.opening" if server.open_browser else "workspace.address"
    # Said from within the loop: by then the port is listening.
    server.io_loop.add_callback(print, text(key, address=address), flush=True)
    server.start()
    print(text("workspace.stopped"), flush=True)
    # The kernels are stopped. Python's own clean-up after Jupyter sometimes never ends.
    os._exit(0)


def first_page(folder: Path, language: str, teacher: bool) -> str:
    """The address of the contents or of the desk, after the server's base URL."""
    contents = contents_page(language)
    return page_of(folder, (contents.with_name(DESK) if teacher else contents).as_posix())


def course_server(
    folder: Path,
    language: str,
    page: str,
    flags: Sequence[str],
    starter: Any = None,
    head: bytes = b"",
) -> Any:
    """A server that is ready to start.

    A hub gives its own application as `starter`, and in `head` what it adds to pages with no code.
    """
    server = _server(folder.resolve(), language, page, flags, starter)
    _use_own_kernel(server)
    rest_widgets_in(server.contents_manager)
    server.web_app.settings["static_custom_path"].insert(0, str(STYLE))
    add_pages(server, head)
    _stop_on_signals(server)
    return server


def with_defaults(flags: Sequence[str], defaults: Mapping[str, object]) -> list[str]:
    """Jupyter refuses a flag that is given twice."""
    given = {flag.partition("=")[0] for flag in flags}
    return [*(f"{name}={value}" for name, value in defaults.items() if name not in given), *flags]


def has_screen() -> bool:
    """Without one, Python would open a text browser, which takes over the terminal."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )


def _server(folder: Path, language: str, page: str, flags: Sequence[str], starter: Any) -> Any:
    from jupyter_core.paths import jupyter_data_dir

    os.environ.update(
        prepare_profile(Path(jupyter_data_dir()) / "uncertainty-kit", folder, language)
    )
    from jupyterlab.labapp import LabApp
    from traitlets.config import Config

    # These give way to the user's own flags and configuration files.
    defaults = {
        "ServerApp": {
            "allow_root": True,
            "log_level": "ERROR",
            "tornado_settings": {"websocket_max_message_size": _LARGEST_MESSAGE},
        },
        "LabApp": {
            "custom_css": True,
            "extension_manager": "readonly",
            "log_level": "ERROR",
            "news_url": None,
        },
    }
    # These give way to flags alone.
    firm = {"--ServerApp.root_dir": str(folder), "--LabApp.default_url": f"/{page}"}
    app = starter or LabApp
    try:
        with warnings.catch_warnings(record=True):  # Voilà turns on those meant for developers
            server = app.initialize_server(with_defaults(flags, firm), config=Config(defaults))
    except SystemExit as refusal:
        if refusal.code and flags:
            raise error("workspace.refused", flags=" ".join(flags)) from None
        raise
    server.open_browser = server.open_browser and has_screen()
    return server


def _use_own_kernel(server: Any) -> None:
    """A "python3" kernel that the user installed earlier would not have the kit.

    With no folder of kernels to look in, Jupyter falls back on the Python that runs it.
    """
    import zmq

    server.kernel_spec_manager.kernel_dirs = []
    kernels = server.kernel_manager
    kernels.start_kernel = partial(kernels.start_kernel, extra_arguments=[_EXPLAIN_ERRORS])
    # Recent kernels can encrypt their link to the server, and warn at each start if they do not.
    if (
        zmq.has("curve")
        and getattr(server.kernel_manager, "transport_encryption", "") == "disabled"
    ):
        server.kernel_manager.transport_encryption = "auto"


def _stop_on_signals(server: Any) -> None:
    """One Ctrl+C, or closing the terminal, shuts the kernels down; Jupyter would ask in English."""

    def stop(*_: object) -> None:
        server.io_loop.asyncio_loop.call_soon_threadsafe(server.stop)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
