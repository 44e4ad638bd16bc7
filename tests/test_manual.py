"""The examples in the manual and in the docstrings run, and the manual holds together."""

import doctest
import importlib
import re
from contextlib import suppress
from pathlib import Path

import pytest
from matplotlib import pyplot

import kit
from kit.cli import main

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("README*.md"), *DOCS.rglob("*.md")])
TRANSLATED = [page for page in PAGES if page.parent in (ROOT, DOCS / "student", DOCS / "teacher")]
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def is_french(page):
    return page.name.endswith(".fr.md")


def twin(page):
    return page.with_name(page.name.split(".")[0] + (".md" if is_french(page) else ".fr.md"))


def without_blocks(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each link that stays in the repository."""
    prose = re.sub(r"`[^`\n]*`", "", without_blocks(page))
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    """Those that GitHub gives to the headings."""
    titles = re.findall(r"^#+ (.*)", without_blocks(page), flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def with_examples(paths):
    return [path for path in paths if ">>> " in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("page", with_examples(PAGES), ids=name_of)
def test_examples_of_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A closing fence is not part of the expected output.
    source = page.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    failed, _ = doctest.DocTestRunner(optionflags=OPTIONS).run(examples)
    pyplot.close("all")
    assert not failed


@pytest.mark.parametrize(
    "path", with_examples(sorted(ROOT.glob("kit/**/*.py"))), ids=lambda p: p.stem
)
def test_examples_of_the_docstrings(path):
    module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    assert not doctest.testmod(module, extraglobs={"kit": kit}, optionflags=OPTIONS).failed


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", TRANSLATED, ids=name_of)
def test_a_page_for_students_or_teachers_has_its_twin(page):
    assert (twin(page), "") in links(page)
    assert page.parent == ROOT or len(anchors(page)) == len(anchors(twin(page)))


@pytest.mark.parametrize("page", TRANSLATED, ids=name_of)
def test_links_keep_the_readers_language(page):
    others = {target for target, _ in links(page) if target in TRANSLATED} - {twin(page)}
    assert [other for other in others if is_french(other) != is_french(page)] == []


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    assert {target for target, _ in links(index)} == set(DOCS.rglob("*.md")) - {index}


def test_the_pages_that_other_files_name_exist():
    folders = "kit", "tests", "tools", "benchmarks", "hub", "notebooks", "solutions"
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    texts = [path.read_text("utf-8") for path in files if path.suffix in (".py", ".toml", ".ipynb")]
    named = {name for text in texts for name in re.findall(r"\bdocs/[\w./-]+\.md", text)}
    assert named and [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("command", ["lab", "release", "grade", "export"])
@pytest.mark.parametrize("french", [False, True])
def test_every_flag_is_explained(command, french, capsys):
    with suppress(SystemExit):
        main([command, "--help"])
    usage = capsys.readouterr().out.split("\n\n")[0]
    manual = "".join(page.read_text("utf-8") for page in TRANSLATED if is_french(page) == french)
    flags = re.findall(r"--[a-z-]+", usage)
    assert flags and [flag for flag in flags if flag not in manual] == []


@pytest.mark.parametrize("module", ["", ".instruments", ".titration", ".plots", ".widgets"])
def test_the_reference_lists_every_public_name(module):
    reference = (DOCS / "reference" / "functions.md").read_text(encoding="utf-8")
    names = importlib.import_module(f"kit{module}").__all__
    assert [name for name in names if not re.search(rf"[`.]{name}\b", reference)] == []
