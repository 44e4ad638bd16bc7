"""One user's server, which the hub starts under their own account: `kit lab`, kept private."""

import json
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from kit.notation.language import text
from kit.notation.settings import configure
from kit.workspace import course
from kit.workspace.profile import lighten_jupyter

_IDLE_SECONDS = 30 * 60
_SETTINGS = {
    # Any account of the machine can connect to a port, and a kernel publishes its outputs on one.
    "--KernelManager.transport": "ipc",
    # For those who leave without logging out. A notebook that is open in a browser is spared.
    "--MappingKernelManager.cull_idle_timeout": _IDLE_SECONDS,
    "--ServerApp.shutdown_no_activity_timeout": _IDLE_SECONDS,
    "--LanguageServerManager.autodetect": False,
}


def main(language: str, role: str, *flags: str) -> None:
    """`flags` are the administrator's own, from ``Spawner.args``."""
    teacher, folder = role == "teacher", course.default_folder()
    # Many systems let every account read the others' homes.
    os.umask(0o077)
    folder.mkdir(exist_ok=True)
    folder.chmod(0o700)
    if not teacher:
        _limit_memory()
    # Not in the home, whose path may be too long for a socket, or on a network's disk.
    with configure(language=language), tempfile.TemporaryDirectory(prefix="kit-") as private:
        os.environ.update(
            dict.fromkeys(("JUPYTER_RUNTIME_DIR", "IPYTHONDIR", "TMPDIR"), private),
            LANGUAGE=language,
            OPENBLAS_NUM_THREADS="1",  # the class keeps the cores busy by itself
        )
        course.lay_out(folder, language, teacher)
        _serve(folder, language, teacher, flags)


def _serve(folder: Path, language: str, teacher: bool, flags: Sequence[str]) -> None:
    lighten_jupyter()
    from jupyterhub.singleuser.extension import JupyterHubSingleUser

    from kit.workspace.server import course_server, first_page, with_defaults

    page = first_page(folder, language, teacher)
    flags = with_defaults(flags, {**_SETTINGS, "--ServerApp.default_url": f"/{page}"})
    course_server(folder, language, page, flags, JupyterHubSingleUser, _way_out()).start()


def _limit_memory() -> None:
    """JupyterHub passes ``Spawner.mem_limit`` on, and leaves it to others to enforce."""
    if sys.platform == "linux" and (limit := int(os.environ.get("MEM_LIMIT", 0))):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))


def _way_out() -> bytes:
    """A page with no code has no menu, and the next student would work under this one's name."""
    words = text("hub.log_out", user=os.environ["JUPYTERHUB_USER"])
    address = os.environ["JUPYTERHUB_SERVICE_PREFIX"] + "logout"
    link = json.dumps({"href": address, "textContent": words}).replace("<", r"\u003c")
    return Path(__file__).with_name("log_out.html").read_bytes().replace(b"LINK", link.encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
