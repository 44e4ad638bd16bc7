"""What Jupyter's server stores and gives back, for a notebook that showed widgets."""

import asyncio
import copy

import nbformat
import pytest
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.filemanager import FileContentsManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from kit.workspace.reopening import put_widgets_to_rest, rest_widgets_in

VIEW = "application/vnd.jupyter.widget-view+json"


@pytest.fixture(autouse=True)
def own_jupyter_folders(tmp_path, monkeypatch):
    for name in ("DATA", "CONFIG", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{name}_DIR", str(tmp_path / name))


def lesson(first='import kit\nkit.configure(language="fr")'):
    widget = new_output("display_data", {VIEW: {"model_id": "a1"}, "text/plain": "18 mesures"})
    printed = new_output("stream", name="stdout", text="0.5\n")
    cells = [new_code_cell(first), new_markdown_cell("Ma réponse")]
    return new_notebook(cells=[*cells, new_code_cell("s = 0.5", outputs=[printed, widget])])


def test_only_the_widgets_address_changes_and_only_once():
    notebook = lesson()
    expected = copy.deepcopy(notebook)
    put_widgets_to_rest(notebook)
    put_widgets_to_rest(notebook)
    invitation = notebook.cells[2].outputs[1].data.pop("text/html")
    assert invitation.count("Exécuter toutes les cellules") == 1 and len(invitation) < 300
    del expected.cells[2].outputs[1].data[VIEW]
    assert notebook == expected


def test_a_saved_state_and_a_notebook_without_the_kit_are_left():
    with_state = lesson()
    state = {"application/vnd.jupyter.widget-state+json": {"state": {"a1": {}}}}
    with_state.metadata["widgets"] = state
    for notebook in (with_state, lesson("import kitchen")):
        put_widgets_to_rest(notebook)
        assert VIEW in notebook.cells[2].outputs[1].data


def test_a_notebook_is_saved_without_the_address(tmp_path):
    contents = FileContentsManager(root_dir=str(tmp_path))
    rest_widgets_in(contents)
    contents.save({"type": "notebook", "content": lesson()}, "a.ipynb")
    stored = (tmp_path / "a.ipynb").read_text(encoding="utf-8")
    assert VIEW not in stored and "Ma réponse" in stored


def test_a_server_opens_an_earlier_notebook_and_leaves_its_file(tmp_path):
    nbformat.write(lesson(), tmp_path / "a.ipynb")
    before = (tmp_path / "a.ipynb").read_bytes()

    async def opened():
        server = ServerApp(root_dir=str(tmp_path))
        server.init_signal = lambda: None
        server.initialize([], find_extensions=False, new_httpserver=False)
        rest_widgets_in(server.contents_manager)
        return (await server.contents_manager.get("a.ipynb"))["content"]

    shown = asyncio.run(opened()).cells[2].outputs[1].data
    assert VIEW not in shown and "Exécuter" in shown["text/html"]
    assert (tmp_path / "a.ipynb").read_bytes() == before
