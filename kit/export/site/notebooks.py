"""A notebook as the site serves it. No code is added, so one that is downloaded grades as it is."""

import json
import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from urllib.parse import quote

from kit.export.notebooks import as_bytes
from kit.notation.language import text

# Under another name, JupyterLite asks the student to choose a kernel.
_KERNEL = {"display_name": "Python (Pyodide)", "language": "python", "name": "python"}


def for_pyodide(content: bytes, assignments: Sequence[str] = ()) -> bytes:
    """A copy with no output. It links to the `assignments`, given by their paths in the site."""
    notebook = json.loads(content)
    notebook["metadata"]["kernelspec"] = _KERNEL
    notebook["metadata"].pop("widgets", None)
    if assignments:
        links = "\n".join([text("site.assignments"), "", *map(_link, assignments)])
        cell = {"cell_type": "markdown", "id": "assignments", "metadata": {}, "source": links}
        notebook["cells"].insert(1, cell)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
        elif notebook["metadata"].get("kit", {}).get("no_code"):
            cell["metadata"]["editable"] = False  # or a double click would show its Markdown
    return as_bytes(notebook)


def _link(path: str) -> str:
    """From a notebook of the course, which is two folders down."""
    words = re.sub(r"[^\w ]|_", lambda found: f"&#{ord(found[0])};", PurePosixPath(path).stem)
    return f"- [{words}](../../{quote(path)})"
