"""A saved lesson reopens on an invitation to run it, where its widgets were.

A notebook stores only a widget's address in a kernel, and JupyterLab shows an error once that
kernel has stopped.
"""

import inspect
import re
from collections.abc import Awaitable
from typing import Any

from kit.notation.display import escape
from kit.notation.language import entry, language

_VIEW = "application/vnd.jupyter.widget-view+json"
_STATE = "application/vnd.jupyter.widget-state+json"
_USES_KIT = re.compile(r"^\s*(?:import|from) kit\b", re.MULTILINE)
_LANGUAGE = re.compile(r"""\b(?:language\s*=\s*|configure\()["'](\w+)["']""")


def put_widgets_to_rest(notebook: dict[str, Any]) -> None:
    """Change the outputs of widgets and nothing else, in a notebook that uses the kit.

    A widget whose state the user chose to save is left, since JupyterLab can draw it.
    """
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    code = "\n".join("".join(cell["source"]) for cell in cells)
    if not _USES_KIT.search(code):
        return
    saved = notebook["metadata"].get("widgets", {}).get(_STATE, {}).get("state", {})
    wordings = entry("reopening.invitation")
    chosen = next((one for one in _LANGUAGE.findall(code) if one in wordings), language().code)
    look = "border-left:4px solid #0072B2;padding:0.4em 0.8em"
    invitation = f'<div style="{look}">{escape(wordings[chosen])}</div>'
    for cell in cells:
        for output in cell["outputs"]:
            shown = output.get("data", {})
            if _VIEW in shown and shown[_VIEW]["model_id"] not in saved:
                del shown[_VIEW]
                shown["text/html"] = invitation + "".join(shown.get("text/html", ""))


def _rested(model: dict[str, Any], **_: object) -> dict[str, Any]:
    """A notebook of an unexpected shape is opened and saved as it is."""
    if model.get("type") == "notebook" and model.get("content"):
        try:
            put_widgets_to_rest(model["content"])
        except (AttributeError, KeyError, TypeError):
            return model
    return model


async def _rested_later(model: Awaitable[dict[str, Any]]) -> dict[str, Any]:
    return _rested(await model)


def rest_widgets_in(contents: Any) -> None:
    """On saving, so that the file reads well anywhere; on opening, for one saved elsewhere."""
    usual = contents.get

    def get(*arguments: object, **options: object) -> Any:
        model = usual(*arguments, **options)
        return _rested_later(model) if inspect.isawaitable(model) else _rested(model)

    contents.get = get
    contents.register_pre_save_hook(_rested)
