"""JupyterLab's settings for the course, kept apart from the user's own."""

import hashlib
import json
import os
import sys
import sysconfig
from pathlib import Path

from kit.files import write_new

STYLE = Path(__file__).with_name("style")
_LANGUAGE_PACKS = {"fr": "fr_FR"}

# First values only: what a user then changes in JupyterLab's menus is kept.
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    # Over subshells, a slider's callback would run in a thread of its own, beside a running cell,
    # while matplotlib and the kit's language and convention are shared by the whole process.
    "apputils-extension/kernels-settings": {"commsOverSubshells": "disabled"},
}


def locale_of(language: str) -> str:
    """JupyterLab's name for one of the kit's languages."""
    return _LANGUAGE_PACKS.get(language, language)


def prepare_profile(home: Path, folder: Path, language: str) -> dict[str, str]:
    """Write the profile in `home`, and return the variables that make Jupyter use it."""
    settings = home / "settings" / language

    def file_of(plugin: str) -> Path:
        return settings / "@jupyterlab" / f"{plugin}.jupyterlab-settings"

    for plugin, values in _SETTINGS.items():
        write_new(file_of(plugin), json.dumps(values).encode())
    # The command line has the last word on the language.
    translation = file_of("translation-extension/plugin")
    translation.parent.mkdir(parents=True, exist_ok=True)
    translation.write_text(json.dumps({"locale": locale_of(language)}), encoding="utf-8")
    # Each working folder remembers its own open tabs.
    tabs = home / "workspaces" / hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    return {
        "JUPYTERLAB_SETTINGS_DIR": str(settings),
        "JUPYTERLAB_WORKSPACES_DIR": str(tabs),
        # So that `kit` can be typed in JupyterLab's terminal.
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()]),
    }


def lighten_jupyter() -> None:
    """Call before importing it: an option of jsonschema's, of no use to it, doubles its start."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
