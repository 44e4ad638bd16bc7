import math
import re
import shutil
import statistics
import subprocess
import zipfile
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from kit.grading.assignment.prompts import plain_words, shared_out
from kit.grading.gradebook.results import Asked, Flag, MarkedAnswer, Results, Row
from kit.grading.reports.pooling import pool
from kit.grading.reports.publishing import publish
from kit.grading.reports.summary import spread, success
from tests.grading.generated import results, row, table

NASTY = ["=1+1", "<b>x</b>", "@SUM(1)", "-2+3", "{=1+1}", "<r><t>x</t></r>", "http://a.example"]


def first_sheet(path):
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def test_a_students_text_stays_text_in_every_report(tmp_path):
    rows = [
        replace(row(f"{words}.ipynb", why=words, name=words), flags=(Flag("cell_failed", words),))
        for words in NASTY
    ]
    publish(results(*rows), tmp_path)
    for page in tmp_path.rglob("*.html"):
        assert not re.search("<b>x|<r>", page.read_text(encoding="utf-8"))
    assert "&lt;b&gt;x" in (tmp_path / "class.html").read_text(encoding="utf-8")
    for name in ("grades.csv", "marks.csv"):
        cells = [cell for line in table(tmp_path / name) for cell in line.values()]
        assert "'=1+1" in cells
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert [line[0].strip() for line in first_sheet(tmp_path / "grades.xlsx")[1:]] == NASTY
    with zipfile.ZipFile(tmp_path / "grades.xlsx") as book:
        assert not re.search(b"<f[ >]|hyperlink", book.read("xl/worksheets/sheet1.xml"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize(
    ("language", "options"), [("en", "44,34,76,1,,1033"), ("fr", "59,34,76,1,,1036")]
)
def test_libreoffice_reads_numbers_as_numbers_in_each_locale(tmp_path, language, options):
    publish(results(row(name="=1+1"), row("é.ipynb"), language=language, out_of=20), tmp_path)
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += [f"--infilter=CSV:{options}", "--convert-to", "ods", "grades.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=240)
    _, first, second = first_sheet(tmp_path / "grades.ods")
    assert (first[0], first[3:6], second[0]) == ("'=1+1", [1, 6.67, 1], "é")


def test_a_feedback_page_stands_alone_and_names_no_classmate(tmp_path):
    wrong = MarkedAnswer(
        0, 1, "wrong", "You divided by n.", lesson="Type A", answer="2", expected="3"
    )
    one = row(flags=["copied", "shared_identifier", "cell_failed"])
    publish(results(replace(one, questions=one.questions | {"s": wrong})), tmp_path)
    page = (tmp_path / "feedback/s01.html").read_text(encoding="utf-8")
    for words in ("Wrong", "You divided by n.", "Type A", "Provisional", "Flag cell_failed"):
        assert words in page
    assert not re.search('copied|shared_|<script|<link|src="(?!data:)', page)


def test_spread_success_and_commonest_slip():
    def slipped(file, slip):
        one = row(file)
        return replace(
            one, questions=one.questions | {"s": MarkedAnswer(0, 1, "wrong", slip * 2, slip)}
        )

    slips = [slipped("a", "n"), slipped("b", "sign"), slipped("c", "sign")]
    graded = results(*slips, row("d"), row("e", s=0, flags=["unreadable"]), out_of=6)
    assert (spread(graded).mean, spread(graded).median) == (0.5, 0)
    assert [count for _, count in spread(graded).bars] == [3, 0, 1, 0, 0, 0, 0]
    automatic, manual = (success(graded, asked) for asked in graded.questions)
    assert (automatic.rate, automatic.slip, automatic.slips) == (0.25, "signsign", 2)
    assert manual.rate is None


def pooled(*measured):
    asked = Asked("g", 1, "measured", pooled=True)
    rows = (
        Row(f"s{n}", questions={"g": MarkedAnswer(1, 1, "right", measured=one)})
        for n, one in enumerate(measured)
    )
    return pool(Results("", "en", (asked,), tuple(rows)), asked)


GOOD = [9.79, 9.82, 9.80, 9.83, 9.81, 9.78]


@pytest.mark.parametrize("wild", [[], [98.1], [1e90], [12.0, 12.1]])
def test_the_pooled_result_is_the_mean_of_the_groups_but_the_wild_ones(wild):
    found = pooled(*((value, 0.02, "m/s2") for value in GOOD + wild))
    assert found.mean.value == pytest.approx(statistics.mean(GOOD))
    assert found.mean.u == pytest.approx(statistics.stdev(GOOD) / math.sqrt(6))
    assert [group.set_aside for group in found.groups] == [False] * 6 + [True] * len(wild)
    others = GOOD[1:]
    u = math.hypot(0.02, statistics.stdev(others) / math.sqrt(5))
    assert found.groups[0].z.z == pytest.approx((GOOD[0] - statistics.mean(others)) / u)


def test_units_are_converted_and_other_quantities_left_out():
    found = pooled((1.0, 0.1, "m"), (1.2, 0.1, "m"), (110, 10, "cm"), (3, 1, "kg"))
    assert (found.mean.value, found.mean.n) == (pytest.approx(1.1), 3)


def test_small_and_degenerate_classes():
    assert pooled((1.0, 0.1, "")) is None
    assert pooled((1.0, 0.3, ""), (2.0, 0.4, "")).groups[0].z.z == pytest.approx(-2)
    assert [group.z for group in pooled(*[(1.0, 0, "")] * 3).groups] == [None] * 3
    for u in (0.1, 0):
        assert pooled(*[(9.8, u, "")] * 4, (9.81, u, "")).mean.n == 5


@pytest.mark.parametrize(
    ("markdown", "words"),
    [
        ("## Part 1\n**1.** Give `s`, see [the lesson](a.ipynb).", "1. Give s, see the lesson."),
        (r"$u(\bar{x}) = \frac{s}{\sqrt{n}}$", "u(x̄) = s/√n"),
        (r"$g = \dfrac{4\pi^2 L}{T^{2}}$ in $\mathrm{m\,s^{-2}}$", "g = (4π² L)/T² in m s⁻²"),
        ("*`len(t)` counts.* Choose:\n\n- A\n- B", "len(t) counts. Choose:\n• A\n• B"),
        ("Is `a*b**2` right if z < 2 and z > 0?", "Is a*b**2 right if z < 2 and z > 0?"),
    ],
)
def test_a_question_is_quoted_in_plain_words(markdown, words):
    assert plain_words(markdown) == words


def test_questions_asked_in_one_cell_each_quote_their_own_part():
    first, second = "Weigh it.\n\n1. Give `s`, then see `u`.", "2. Give `u` from `s`.\n\nIn grams."
    whole = f"{first}\n\n{second}"
    assert shared_out(whole, ["s", "u"]) == [first, second]
    assert shared_out(whole, ["s", "z"]) == [whole, whole]
    assert shared_out("Give `s` and `u`.", ["s", "u"]) == ["Give `s` and `u`."] * 2
