"""Run notebooks and store them as the repository keeps them.

    python tools/refresh_notebooks.py notebooks/*/01_type_a.ipynb

A cell tagged ``nbval-check-output`` keeps its text output, which nbval compares. Nothing else is
stored: no figure, no widget state, no timing.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

HEADLINE = "nbval-check-output"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def text_only(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    for output in outputs:
        if "data" in output:
            output.data = {"text/plain": output.data["text/plain"]}
            output.metadata = {}
    return outputs


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    resources = {"metadata": {"path": str(path.parent)}}
    NotebookClient(
        notebook, resources=resources, record_timing=False, coalesce_streams=True
    ).execute()
    own = {"kit": notebook.metadata.kit} if "kit" in notebook.metadata else {}
    notebook.metadata = nbformat.from_dict(METADATA | own)
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        for output in cell.outputs:
            if output.get("name") == "stderr":
                print(f"{path}: {output.text.strip()}")
        if HEADLINE in cell.metadata.get("tags", []):
            cell.outputs = text_only(cell.outputs)
        else:
            cell.outputs, cell.execution_count = [], None
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))
