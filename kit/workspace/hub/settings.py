"""JupyterHub's settings. The hub runs as root, so it never touches a user's folder itself."""

import os
import sys
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from kit.notation.conventions import one_of
from kit.notation.errors import error
from kit.notation.language import LANGUAGES, entry

# A whole class logs in within the same minute.
_START_SECONDS = 300


def configure(c: Any, languages: Mapping[str, str], teachers: str) -> None:
    """Fill JupyterHub's configuration `c`.

    `languages` gives the language of each Unix group that may log in, and `teachers` names the
    group that gets the solutions and the desk.
    """
    for code in languages.values():
        one_of(code, LANGUAGES, "languages")
    allowed = _group_ids([*languages, teachers])
    if not allowed.keys() & languages.keys():
        raise error("hub.no_group", groups=", ".join(languages))

    def before_start(spawner: Any) -> None:
        groups = _groups_of(spawner.user.name, allowed)
        chosen = [code for group, code in languages.items() if group in groups]
        role = "teacher" if teachers in groups else "student"
        spawner.args = [(chosen or [*languages.values()])[0], role, *c.Spawner.get("args", [])]

    os.umask(0o077)  # for the hub's database and log
    c.Authenticator.allowed_groups = set(allowed)
    c.Authenticator.delete_invalid_users = True
    # Isolated, or a student's own random.py, in their home, would stop their server from starting.
    c.Spawner.cmd = [sys.executable, "-I", "-m", "kit.workspace.hub"]
    c.Spawner.pre_spawn_hook = before_start
    c.Spawner.disable_user_config = True
    c.Spawner.http_timeout = _START_SECONDS
    # The next class has the same computers, and needs the memory.
    c.JupyterHub.cookie_max_age_days = 0.5
    c.JupyterHub.shutdown_on_logout = True
    # Or the login would last until the server has stopped, and outlive a tab that is closed first.
    c.JupyterHub.tornado_settings = {"slow_stop_timeout": 0}
    c.JupyterHub.implicit_spawn_seconds = 1
    c.JupyterHub.template_paths = [str(Path(__file__).with_name("templates"))]
    c.JupyterHub.template_vars = {"kit_words": [*entry("hub.page").values()]}


def _group_ids(names: Collection[str]) -> dict[str, int]:
    """Of the groups that exist."""
    if sys.platform == "win32":
        raise error("hub.windows")
    import grp

    found = {}
    for name in names:
        with suppress(KeyError):
            found[name] = grp.getgrnam(name).gr_gid
    return found


def _groups_of(user: str, among: Mapping[str, int]) -> set[str]:
    """Asked of the system, which also knows the groups of a school's directory."""
    if sys.platform == "win32":
        return set()
    import pwd

    own = os.getgrouplist(user, pwd.getpwnam(user).pw_gid)
    return {name for name, number in among.items() if number in own}
