"""The kit installed from a wheel, and by pip from a git URL (which takes the last commit)."""

import json
import zipfile
from urllib.request import ProxyHandler, build_opener

import pytest

from kit.grading.assignment.release import released
from tests.browser.lab import PATIENCE, environment_in, running_lab
from tests.install.environments import ROOT, build_wheel, new_environment, run

pytestmark = pytest.mark.install
# With `--dist loadgroup`, each environment is made once, and beside the others.
ROUTES = [pytest.param(route, marks=pytest.mark.xdist_group(route)) for route in ("wheel", "git")]


@pytest.fixture(scope="module", params=ROUTES)
def kit_command(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    # An older pip refuses a named requirement whose URL has no host.
    clone = f"git+{ROOT.as_uri().replace('file://', 'file://localhost')}"
    source = build_wheel(folder).as_uri() if request.param == "wheel" else clone
    requirement = f"uncertainty-kit[site] @ {source}"
    scripts = new_environment(folder / "environment", requirement, by_pip=request.param == "git")
    return scripts / "kit"


def test_lab_serves_the_whole_course(kit_command, tmp_path):
    with running_lab(tmp_path, "--teacher", "--language", "fr", command=[kit_command]) as lab:
        opener = build_opener(ProxyHandler({}))
        for path, words in [
            ("lab", b"@jupyter-widgets/jupyterlab-manager"),
            ("lab/api/translations", b"fr_FR"),
            ("api/kernelspecs", b"python3"),
        ]:
            with opener.open(lab.url(path), timeout=PATIENCE) as answer:
                assert words in answer.read()
    parts = ("notebooks/fr", "notebooks/data", "exercises/fr", "solutions/fr")
    files = run("git", "ls-files", "-z", *parts, cwd=ROOT).strip("\0").split("\0")
    assert [file for file in files if not (lab.folder / file).is_file()] == []


def test_release_then_grade(kit_command, tmp_path):
    def kit(*arguments):
        run(kit_command, *arguments, cwd=tmp_path, env=environment_in(tmp_path))

    kit("lab", ".", "--teacher", "--copy-only")
    solution = min(tmp_path.glob("solutions/en/*.ipynb"))
    exercise = tmp_path / "class/untouched.ipynb"
    exercise.parent.mkdir()
    kit("release", solution, "-o", exercise, "--graded")
    (tmp_path / "class/right.ipynb").write_bytes(released(solution, graded=True, filled_by="s01"))
    kit("grade", solution, "class", "-o", "marks")

    results = json.loads((tmp_path / "marks/results.json").read_bytes())
    verdicts = {
        row["file"]: {question["verdict"] for question in row["questions"].values()} - {"manual"}
        for row in results["submissions"]
    }
    assert verdicts["untouched.ipynb"] == {"missing"}
    assert verdicts["right.ipynb"] - {"missing"} == {"right"}
    for name in ("grades.csv", "grades.xlsx", "class.html"):
        assert (tmp_path / "marks" / name).stat().st_size


def test_export_for_capytale(kit_command, tmp_path):
    run(kit_command, "export", "capytale", "out", cwd=tmp_path, env=environment_in(tmp_path))
    assert (tmp_path / "out/kit.py").is_file()
    assert (tmp_path / "out/lessons/01_type_a.ipynb").is_file()


def test_export_as_a_site(kit_command, tmp_path):
    """With no --language, it is in the computer's. An installed kit holds the solutions."""
    run(kit_command, "export", "site", "out", cwd=tmp_path, env=environment_in(tmp_path))
    assert [one.parent.name for one in tmp_path.glob("out/files/*/*/contents.ipynb")] == ["en"]
    (wheel,) = tmp_path.glob("out/pypi/uncertainty_kit-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert "kit/lessons/contents.py" in archive.namelist()
        assert [name for name in archive.namelist() if name.endswith(".ipynb")] == []
