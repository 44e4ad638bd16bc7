"""What holds for every notebook of the course. nbval runs them."""

import ast
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest

from kit.notation.language import LANGUAGES
from kit.workspace.course import DESK, TEACHERS, course_files

ROOT = Path(__file__).parent.parent
PARTS = ("notebooks", "solutions", "exercises")
HEADLINE = "nbval-check-output"


def notebooks(*parts, language="*"):
    paths = [path for part in parts for path in sorted(ROOT.glob(f"{part}/{language}/*.ipynb"))]
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(ROOT).as_posix())


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def tags(cell):
    return cell.metadata.get("tags", [])


class WithoutStrings(ast.NodeTransformer):
    def visit_Constant(self, node):
        return ast.Constant("") if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node):
        """The fields of an f-string are code, but a translation may put them in another order."""
        fields = [self.visit(p.value) for p in node.values if isinstance(p, ast.FormattedValue)]
        return ast.Tuple(sorted(fields, key=ast.dump)) if fields else ast.Constant("")


def code_of(path):
    return [
        (ast.unparse(WithoutStrings().visit(ast.parse(cell.source))), tags(cell))
        for cell in cells(path, "code")
    ]


@pytest.mark.parametrize("part", PARTS)
def test_every_language_has_the_same_files(part):
    names = [{p.name for p in ROOT.glob(f"{part}/{code}/*.ipynb")} for code in LANGUAGES]
    assert names[0] and all(others == names[0] for others in names)


@notebooks("notebooks", "solutions", language="en")
def test_every_language_has_the_same_code(path):
    for code in LANGUAGES.keys() - {"en"}:
        assert code_of(path.parent.with_name(code) / path.name) == code_of(path)


@notebooks("notebooks", "solutions")
def test_a_notebook_sets_its_own_language(path):
    code = "\n".join(cell.source for cell in cells(path, "code"))
    assert not code or re.search(r'language="(\w+)"', code)[1] == path.parent.name


@notebooks(*PARTS)
def test_a_notebook_is_valid(path):
    notebook = nbformat.reader.reads(path.read_text(encoding="utf-8"))
    identifiers = [cell["id"] for cell in notebook.cells]
    assert len(set(identifiers)) == len(identifiers)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"


@notebooks(*PARTS)
def test_only_headline_results_are_stored_and_as_text(path):
    assert "widgets" not in nbformat.read(path, 4).metadata
    for cell in cells(path, "code"):
        assert bool(cell.outputs) == (HEADLINE in tags(cell)), cell.source
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source
            assert set(output.get("data", {})) <= {"text/plain"}, cell.source


@notebooks("notebooks")
def test_a_lesson_has_a_headline_result(path):
    assert not path.name[0].isdigit() or any(HEADLINE in tags(c) for c in cells(path, "code"))


@notebooks(*PARTS)
def test_links_lead_to_files_that_the_reader_has(path):
    teacher = path.name in TEACHERS or path.parent.parent.name == "solutions"
    files = {(ROOT / file).resolve() for file in course_files(path.parent.name, teacher)}
    files |= {folder for file in files for folder in file.parents[:2]}
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    prose = re.sub(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", prose, flags=re.DOTALL)
    links = re.findall(r'(?:\]\(|href="|src=")(?![a-z]+:)([^)"#\s]+)', prose)
    if path.name == DESK:  # its page is at voila/render/, and its links lead to lab/tree/
        links = [link.replace("../../../../lab/tree/", "../../") for link in links]
    assert [link for link in links if (path.parent / unquote(link)).resolve() not in files] == []
