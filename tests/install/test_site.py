"""The site, served under a sub-path, in Chromium.

No lesson is run in it: NumPy and the other scientific libraries are stand-ins (see pyodide.py).
"""

import json
import shutil
import threading
import tomllib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
from packaging.requirements import Requirement
from playwright.sync_api import expect

from kit.export.site.wheels import FROM_PYODIDE, PACKED
from kit.grading.assignment.release import released
from tests.browser.conftest import browser, page  # noqa: F401
from tests.browser.lab import environment_in
from tests.install.environments import ROOT, build_wheel, new_environment, run
from tests.install.pyodide import offline_pyodide

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("site")]
SOLUTION = ROOT / "solutions/fr/01_type_a.ipynb"
OWN = "TP n°1 [pendule]"
FROM_EXCEL = "T (°C);I (µA)\r\n1,5;2\r\n".encode("cp1252")
EXECUTE = """async code => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel
    const request = kernel.requestExecute({ code }), said = []
    request.onIOPub = ({ content }) => said.push(content.text ?? content.traceback?.join("\\n"))
    await request.done
    return said.join("").trim()
}"""
SLIDER = """
import ipywidgets, kit.notebook.progress
slider = ipywidgets.IntSlider(20)
slider.observe(lambda change: kit.notebook.progress.record("k", "quiz", "21", True), "value")
slider
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A teacher's folder with the kit's wheel, and in www/ a French site and its Pyodide."""
    home = tmp_path_factory.mktemp("site")
    wheel = build_wheel(home / "www")
    scripts = new_environment(home / "environment", f"uncertainty-kit[site] @ {wheel.as_uri()}")
    (home / f"{OWN}.ipynb").write_bytes(released(SOLUTION, graded=True, filled_by="s01"))
    (home / "excel.csv").write_bytes(FROM_EXCEL)
    words = "site", "www/lycee/cours", "--language", "fr", "--add", f"{OWN}.ipynb", "excel.csv"
    run(scripts / "kit", "export", *words, cwd=home, env=environment_in(home))
    shutil.move(offline_pyodide(home / "npm", scripts / "python"), home / "www/pyodide")
    path = home / "www/lycee/cours/jupyter-lite.json"
    settings = json.loads(path.read_bytes())
    (kernel,) = settings["jupyter-config-data"]["litePluginSettings"].values()
    kernel["pyodideUrl"] = "/pyodide/pyodide.mjs"
    path.write_text(json.dumps(settings), encoding="utf-8")
    return home


@pytest.fixture
def address(home):
    handler = partial(SimpleHTTPRequestHandler, directory=home / "www")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_kernel_starts_with_all_that_the_wheel_needs_in_a_browser():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = {
        one.name.lower()
        for one in map(Requirement, project["dependencies"])
        if not one.marker or one.marker.evaluate({"sys_platform": "emscripten"})
    }
    assert needed - {"ipython"} == {*FROM_PYODIDE, *PACKED} - {"comm", "uncertainty-kit"}


def test_it_holds_the_students_course_and_no_answer(home):
    files = home / "www/lycee/cours/files"
    for part in ("notebooks/fr", "notebooks/data", "exercises/fr"):
        expected = {one.name for one in (ROOT / part).glob("[!.]*.*")}
        served = {one.name for one in (files / part).iterdir()}
        assert served == expected - {"teacher.ipynb", "desk.ipynb"}
    assert {one.name for one in files.iterdir()} == {"notebooks", "exercises", "progress.json"}
    assert json.loads((files / "progress.json").read_bytes())["answers"] == {}
    for path in files.rglob("*.ipynb"):
        notebook = nbformat.read(path, 4)
        nbformat.validate(notebook)
        assert notebook.metadata.kernelspec.name == "python"
        assert not any(cell.get("outputs") for cell in notebook.cells), path


def test_a_notebook_from_the_site_is_graded_with_no_flag(home, tmp_path):
    (tmp_path / "class").mkdir()
    shutil.copy(home / f"www/lycee/cours/files/exercises/class/{OWN}.ipynb", tmp_path / "class")
    (kit,) = home.glob("environment/*/kit*")
    run(kit, "grade", SOLUTION, "class", "-o", "marks", cwd=tmp_path, env=environment_in(tmp_path))
    (row,) = json.loads((tmp_path / "marks/results.json").read_bytes())["submissions"]
    assert {one["verdict"] for one in row["questions"].values()} - {"manual"} == {"right"}
    assert row["flags"] == []


def test_in_a_browser(home, address, page):  # noqa: F811
    """One test, since a kernel takes long to start."""
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(f"{address}/lycee/cours/")
    expect(page.get_by_role("menuitem", name="Fichier")).to_be_visible()
    expect(page.get_by_role("link", name=OWN)).to_be_visible()
    # The contents have run by themselves, with no dialog and no code in view.
    expect(page.locator(".kit-has-run summary", has_text="Seconde")).to_be_visible()
    assert page.locator(".jp-Dialog, .jp-CodeCell .cm-editor:visible").count() == 0

    execute = partial(page.evaluate, EXECUTE)
    assert execute("from kit import *\nimport xlsxwriter") == ""
    assert execute("print(open('../../exercises/class/excel.csv', 'rb').read())") == str(FROM_EXCEL)

    # A control reaches Python, whose record reaches the browser's storage.
    page.evaluate(
        """source => {
            const { content, sessionContext } = jupyterapp.shell.currentWidget
            const cell = content.widgets.find(one => one.model.type == "code")
            cell.model.sharedModel.setSource(source)
            cell.constructor.execute(cell, sessionContext)
        }""",
        SLIDER,
    )
    page.locator(".noUi-handle").press("ArrowRight")
    assert execute("print(slider.value)") == "21"
    stored = page.evaluate(
        """async () => (await jupyterapp.serviceManager.contents.get(
            "progress.json", { content: true, format: "json" })).content"""
    )
    assert stored["answers"]["k"]["answer"] == "21"

    # The published wheel installs too, its dependencies resolved.
    (wheel,) = home.glob("www/*.whl")
    install = f"await piplite.install('{address}/{wheel.name}', reinstall=True)"
    assert execute("import micropip, piplite\nmicropip.uninstall('uncertainty-kit')") == ""
    assert (
        execute(f"{install}\nimport os\nprint('course' in os.listdir(kit.__path__[0]))") == "True"
    )
    assert [url for url in asked if url.startswith("http") and address not in url] == []
