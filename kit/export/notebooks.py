"""A notebook as Capytale takes it: alone, never run, and with no IPython behind it.

Basthon's editor is Jupyter's classic one, which knows no cell ids: hence format 4.2.
"""

import base64
import json
import mimetypes
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

Notebook = dict[str, Any]

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_LOCAL = r"(?![a-zA-Z][\w+.-]*:|//|#)"
_TARGET = (
    rf"\(\s*<?{_LOCAL}(?P<file>(?:[^()<>\n#]|\([^()\n]*\))+?(?:\.[a-zA-Z]\w{{1,5}}|/))"
    r"""(?:#[^)\s]*)?>?(?:\s+["'][^\n]*?["'])?\s*\)"""
)
_LABEL = r"\[(?P<label>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
# Each pattern first steps over code, in which a link is only text.
_CODE = r"(?P<code>(?P<ticks>`+)[\s\S]*?(?P=ticks))|"
_PICTURES = (
    re.compile(rf"{_CODE}!{_LABEL}{_TARGET}"),
    re.compile(rf"""{_CODE}<img\b[^>]*?\bsrc=["']{_LOCAL}(?P<file>[^"']+)["']"""),
)
_LINKS = (
    re.compile(rf"{_CODE}(?<!!){_LABEL}{_TARGET}"),
    re.compile(rf"""{_CODE}<a\b[^>]*?\bhref=["']{_LOCAL}[^>]*>(?P<label>[\s\S]*?)</a>"""),
)
_DEFINED = re.compile(rf"(?m)^\[(?P<name>[^\]^]+)\]: +{_LOCAL}\S+\.[a-zA-Z]\w{{1,5}} *$")
_TO_CONTENTS = re.compile(r"\s·\s+\[[^\]]*\]\((?:[^()\s]*/)?contents\.ipynb\)")
# They only say how Jupyter is to show figures.
_FIGURE_MAGIC = re.compile(r"(?m)^%(?:matplotlib|config InlineBackend)\b.*\n?")


def for_basthon(notebook: Notebook, folder: Path) -> Notebook:
    """A copy of a notebook whose pictures are in `folder`. A link to a file becomes its words."""
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    if "kit" in notebook["metadata"]:
        metadata["kit"] = notebook["metadata"]["kit"]
    cells = [_cell(cell, folder) for cell in notebook["cells"]]
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 2}


def as_bytes(notebook: Notebook) -> bytes:
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()


def sources(notebook: Notebook, kind: str) -> list[str]:
    """The text of its cells of one type."""
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == kind]


def lost_pictures(notebook: Notebook) -> list[str]:
    """The pictures that it still looks for in a file."""
    prose = "\n\n".join(sources(notebook, "markdown"))
    return [found["file"] for one in _PICTURES for found in one.finditer(prose) if found["file"]]


def without_links(prose: str) -> str:
    """Markdown in which each link to a file has become its words."""
    prose = _TO_CONTENTS.sub("", prose)
    names = "|".join(map(re.escape, _DEFINED.findall(prose)))
    by_name = [re.compile(rf"{_CODE}(?<!!){_LABEL}\[(?:{names})\]")] if names else []
    prose = _DEFINED.sub("", prose)
    for link in (*_LINKS, *by_name):
        prose = link.sub(lambda found: found["code"] or found["label"], prose)
    return prose


def _cell(cell: dict[str, Any], folder: Path) -> dict[str, Any]:
    made = {name: value for name, value in cell.items() if name != "id"}
    source = "".join(cell["source"])
    if cell["cell_type"] == "code":
        made |= {"execution_count": None, "outputs": []}
        source = _FIGURE_MAGIC.sub("", source)
    elif cell["cell_type"] == "markdown":
        pictures = dict(cell.get("attachments", {}))
        for picture in _PICTURES:
            source = picture.sub(lambda found: _attached(found, folder, pictures), source)
        # That editor's style sheet takes away the triangle which says that a text unfolds.
        source = without_links(source).replace("<summary>", "<summary>▸ ")
        made |= {"attachments": pictures} if pictures else {}
    return made | {"source": re.findall(r"[^\n]*\n|[^\n]+", source)}


def _attached(found: re.Match[str], folder: Path, pictures: dict[str, Any]) -> str:
    """Put a picture among its cell's `pictures`, and return the text that shows it from there."""
    if found["code"]:
        return found["code"]
    path = folder / unquote(found["file"]).replace("\\", "/")
    kind = mimetypes.guess_type(path.name)[0] or ""
    if not kind.startswith("image/") or not path.is_file():
        return found[0]
    name = f"picture-{len(pictures) + 1}{path.suffix}"
    pictures[name] = {kind: base64.b64encode(path.read_bytes()).decode("ascii")}
    start, end = (place - found.start() for place in found.span("file"))
    return f"{found[0][:start]}attachment:{name}{found[0][end:]}"
