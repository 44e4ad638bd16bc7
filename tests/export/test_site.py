"""What goes into a site. Its build and its page are tested in tests/install/test_site.py."""

import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from kit.cli import main, site
from kit.export.site import build

ROOT = Path(__file__).parent.parent.parent


@pytest.fixture
def export(tmp_path, monkeypatch, capsys):
    """Run the command with no JupyterLite: the folder gets the files that the site would hold."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(site, "require_builder", lambda: None)
    monkeypatch.setattr(site, "build_site", lambda files, *_: files)

    def run(*added, target="site"):
        status = main(["export", target, "out", "--language", "en", "--add", *map(str, added)])
        assert Path("out").exists() == (status == 0)
        return "".join(capsys.readouterr())

    return run


def write(name, code, prose=""):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[new_markdown_cell(prose), new_code_cell(code)]), name)


def test_without_the_extra_it_says_what_to_type(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(build, "find_spec", lambda name: None)
    assert main(["export", "site", str(tmp_path / "out")]) != 0
    assert "-m pip install" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_an_exercise_comes_with_the_files_that_it_names_and_no_other(export):
    write("tp.ipynb", "kit.read_table('a.csv')", "Read `b.csv`. ![bench](my%20bench.png)")
    for name in ("a.csv", "b.csv", "my bench.png", "marks.csv"):
        Path(name).write_bytes(b"1")
    assert "tp.ipynb, a.csv, b.csv, my bench.png." in export("tp.ipynb")
    added = {one.name for one in Path("out", site.ADDED).iterdir()}
    assert added == {"tp.ipynb", "a.csv", "b.csv", "my bench.png"}


def test_every_solution_is_refused_and_every_exercise_taken(export):
    for solution in ROOT.glob("solutions/en/*.ipynb"):
        assert "is a solution" in export(solution)
    assert "The site is in" in export(*ROOT.glob("exercises/fr/*.ipynb"))


def test_what_cannot_be_added_is_named(export):
    write("a/tp.ipynb", "1")
    write("b/tp.ipynb", "2")
    write("a/b/c/far.ipynb", "open('../../../far.csv')")
    for name in ("far.csv", "class.zip"):
        Path(name).write_bytes(b"1")
    Path("damaged.ipynb").write_text(json.dumps([1]), encoding="utf-8")
    assert "Two different files" in export("a/tp.ipynb", "b/tp.ipynb")
    assert "outside the site" in export("a/b/c/far.ipynb")
    assert "is a folder" in export("a")
    assert "cannot go on the site" in export("class.zip")
    assert "damaged.ipynb" in export("damaged.ipynb")
    assert "absent.ipynb" in export("absent.ipynb")
    assert "--capytale" in export("a/tp.ipynb", target="capytale")


def test_a_file_that_students_would_not_find_is_named(export):
    code = "kit.read_table('é.csv'), open('../../notebooks/data/none.txt'), 'e.alpha', f'{n}.csv'"
    write("tp.ipynb", f"{code}\nplt.savefig('mine.png')", "![bench](bench.png)")
    said = export("tp.ipynb")
    assert "not on the site: é.csv, ../../notebooks/data/none.txt, bench.png." in said
    write("tp.ipynb", "kit.read_table('é.csv')")
    Path("elsewhere").mkdir()
    Path("elsewhere/é.csv").write_bytes(b"1")
    assert "Warning" not in export("tp.ipynb", "elsewhere/é.csv")
