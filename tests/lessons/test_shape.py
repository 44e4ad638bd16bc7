"""What holds for every lesson's questions. nbval answers them (conftest.py)."""

import re
from itertools import takewhile

import nbformat
import pytest

from kit.notation.language import catalogue, entry
from tests.lessons.solving import lesson_of
from tests.test_course import ROOT

KINDS = {"predict": "prediction", "check": "blank", "ask": "box"}
ASKING = re.compile(rf'lesson\.({"|".join(KINDS)})\(\s*"(\w+)"')
OLD_TERMS = re.compile(
    r"(uniform|normal|triangular|linear|Student's) law|Student's factor|Monte-Carlo"
    r"|(?<![.\w])conductimetric|Milieu",
    re.IGNORECASE,
)


def named(pattern):
    paths = sorted(ROOT.glob(pattern))
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(ROOT).as_posix())


def asked(cells):
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    return [(KINDS[call], name) for call, name in ASKING.findall(code)]


def core(notebook):
    return takewhile(lambda c: not c.metadata.get("jp-MarkdownHeadingCollapsed"), notebook.cells)


@named("notebooks/*/[0-9]*.ipynb")
def test_the_core_of_a_lesson_has_a_prediction_and_two_or_three_blanks(path):
    kinds = [kind for kind, _ in asked(core(nbformat.read(path, 4)))]
    assert "prediction" in kinds and kinds.count("blank") in (2, 3)


@named("notebooks/en/*.ipynb")
def test_a_lesson_asks_each_question_of_its_file_once(path):
    notebook = nbformat.read(path, 4)
    name = lesson_of(notebook)
    tables = entry(f"lesson_{name}") if name else {}
    written = [(kind, one) for kind in KINDS.values() for one in tables.get(kind, ())]
    assert sorted(asked(notebook.cells)) == sorted(written)


def test_english_has_the_terms_of_the_gum():
    texts = {
        path: "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        for part in ("notebooks", "solutions")
        for path in ROOT.glob(f"{part}/en/*.ipynb")
    }
    for path in catalogue().values():
        english = re.findall(r'\ben = (""".*?"""|"[^\n]*)', path.read_text("utf-8"), re.DOTALL)
        texts[path] = "\n".join(english).replace("tangents or conductimetric", "")
    found = {path.name: one[0] for path, said in texts.items() if (one := OLD_TERMS.search(said))}
    assert found == {}
