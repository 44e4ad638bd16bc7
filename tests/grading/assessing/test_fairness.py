"""Each rule of fair marking, with its opposite, on generated work and on each way of starting."""

import json
import math
from functools import partial

import numpy as np
import pytest

import kit
from kit.grading import pipeline
from kit.grading.assignment.release import released
from kit.grading.assignment.solution import load_solution
from tests.grading.generated import notebook, write
from tests.grading.running.notebooks import STARTS_OF_A_CLASS
from tests.questions.notebooks import solved

DATA = """import matplotlib.pyplot as plt
import numpy as np
import kit
data = kit.personal_data("{}")
d = data.normal("d", data.uniform("true d", 11, 14), 0.3, size=5, decimals=2)
h = data.normal("h", data.uniform("true h", 31, 39), 0.5, size=6, decimals=1)
print(d, h)"""
STEPS = {
    "m_d": "np.mean(d)",
    "u_d": "np.std(d, ddof=1) / np.sqrt(len(d))",
    "m_h": "np.mean(h)",
    "u_h": "np.std(h, ddof=1) / np.sqrt(len(h))",
    "volume": None,
    "V": "volume(m_d, m_h)",
    "u_V": "np.std(volume(np.random.normal(m_d, u_d, N), np.random.normal(m_h, u_h, N)))",
    "z": "(m_d - 20) / u_d",
    "compatible": "abs(z) <= 2",
    "shape": '"A"',
    "result": 'kit.measure(m_d, "mm", u=u_d)',
}
VOLUME = "def volume(d, h):\n    return np.pi * d**2 / 4 * h"
OPTIONS = {
    "shape": ', accept=["cylinder"], mistakes={("Half right.", 0.5): "B"}',
    "result": ', kind="written"',
}
DRAW = "plt.plot(d)\nplt.show()"


def statement(name, formula):
    draws = "N = 20_000\n" * (name == "u_V")
    return VOLUME if formula is None else f"{draws}{name} = {formula}"


def solution():
    cells = [("markdown", "# A rod"), DATA.format("")]
    for name, formula in STEPS.items():
        asked = f'"{name}"{OPTIONS.get(name, "")}'
        cells += [("markdown", f"Give `{name}`."), solved(statement(name, formula), asked)]
    return notebook(*cells, ("markdown", "Draw."), solved(DRAW, '"graph", kind="manual"'))


def numbers(who):
    """A student's right answers, worked out apart from the solution."""
    data = kit.personal_data(who)
    d = data.normal("d", data.uniform("true d", 11, 14), 0.3, size=5, decimals=2)
    h = data.normal("h", data.uniform("true h", 31, 39), 0.5, size=6, decimals=1)
    u_d, u_h = (math.sqrt(((x - x.mean()) ** 2).sum() / (len(x) - 1) / len(x)) for x in (d, h))
    V = math.pi * d.mean() ** 2 / 4 * h.mean()
    u_V = V * math.hypot(2 * u_d / d.mean(), u_h / h.mean())
    values = [d.mean(), u_d, h.mean(), u_h, V, u_V, (d.mean() - 20) / u_d]
    return dict(zip(["m_d", "u_d", "m_h", "u_h", "V", "u_V", "z"], map(float, values), strict=True))


def cells(who, graph=DRAW, **changed):
    """The cells of a student who does as the solution does, but for whole cells that are given."""
    made = {name: statement(name, formula) for name, formula in STEPS.items()}
    made["result"] = 'result = str(kit.measure(m_d, "mm", u=u_d))'
    listed = [DATA.format(who)]
    for name, code in (made | changed).items():
        listed += [("markdown", f"Give `{name}`."), f'{code}\nkit.check("{name}", {name})']
    return [*listed, ("markdown", "Draw."), f'{graph}\nkit.check("graph")']


def typed(values, digits=3):
    return {name: f"{name} = {value:.{digits}g}" for name, value in values.items()}


def calculator(who):
    """Each number is rounded to three digits, or two, and the next is worked out from it."""
    full = numbers(who)
    m_d, m_h = (float(f"{full[name]:.3g}") for name in ("m_d", "m_h"))
    u_d, u_h = (float(f"{full[name]:.2g}") for name in ("u_d", "u_h"))
    V = float(f"{3.14 * m_d**2 / 4 * m_h:.3g}")
    u_V = V * math.hypot(2 * u_d / m_d, u_h / m_h)
    places = 1 - math.floor(math.log10(u_d))
    written = f"d = {m_d:.{places}f} mm avec u(d) = {u_d:.{places}f} mm".replace(".", ",")
    return cells(
        who,
        **typed({"m_d": m_d, "m_h": m_h, "V": V}),
        **typed({"u_d": u_d, "u_h": u_h, "u_V": u_V, "z": (m_d - 20) / u_d}, 2),
        compatible='compatible = "non, car |z| > 2"',
        shape='shape = "It is the cylinder."',
        result=f'result = "{written}"',
    )


def saved(listed, counts=None, outputs=None):
    document = json.loads(notebook(*listed))
    code = [cell for cell in document["cells"] if cell["cell_type"] == "code"]
    for cell, count in zip(code, counts or (), strict=False):
        cell["execution_count"] = count
    if outputs:
        code[0]["outputs"] = [{"output_type": "stream", "name": "stdout", "text": outputs}]
    return json.dumps(document)


def exported(listed):
    """As Jupyter's "Export as executable script" writes it."""
    parts = (
        f"# {cell[1]}\n" if isinstance(cell, tuple) else f"# In[ ]:\n\n\n{cell}\n\n"
        for cell in listed
    )
    return "#!/usr/bin/env python\n# coding: utf-8\n\n" + "\n".join(parts)


def the_class():
    same = lambda name: f"{name} = u_of({name[-1]})"  # noqa: E731
    guesses = "for n in range(50):\n    print(round(11 + n / 10 - 1, 1))\nm_d = ..."
    ddof = {n: x * math.sqrt(4 / 5) for n, x in numbers("ddof").items() if n == "u_d"}
    early = numbers("")
    students = {
        "right": cells("right"),
        "calculator": calculator("calculator"),
        "off": cells("off", m_h="m_h = np.mean(h) * 1.08", z="z = 1.08 * (m_d - 20) / u_d"),
        "ddof": cells("ddof", **typed(ddof)),
        "metres": cells(
            "metres",
            m_d="m_d = np.mean(d / 1000)",
            u_d="u_d = np.std(d / 1000, ddof=1) / np.sqrt(5)",
            m_h="m_h = np.mean(h / 1000)",
            u_h="u_h = np.std(h / 1000, ddof=1) / np.sqrt(6)",
            z="z = (m_d - 0.020) / u_d",
            result='result = str(kit.measure(m_d, "m", u=u_d))',
        ),
        "two_units": cells("two_units", m_d="m_d = np.mean(d) * 10", m_h="m_h = np.mean(h) / 1000"),
        "helper": cells(
            "helper",
            u_d=f"def u_of(x):\n    return np.std(x) / np.sqrt(len(x))\n{same('u_d')}",
            u_h=same("u_h"),
        ),
        "function": cells("function", volume=VOLUME.replace("d**2 / 4", "d**2 / 3 + d")),
        "constant": cells(
            "constant", volume=f"def volume(d, h):\n    return {numbers('constant')['V']!r}"
        ),
        "scalar": cells(
            "scalar",
            volume="import math\nvolume = lambda a, b: math.pi * math.pow(a / 2, 2) * b",
            u_V=statement("u_V", STEPS["u_V"].replace("volume", "np.vectorize(volume)")),
        ),
        "ones": cells(
            "ones",
            "",
            **{name: f"{name} = 1" for name in ("m_d", "u_d", "m_h", "u_h")},
            V="V = 0.785",
            u_V="u_V = 0",
            z="z = -19",
            volume="volume = 0",
            compatible="compatible = 1",
            shape="shape = 0",
            result='result = "(1.0 ± 1.0) mm"',
        ),
        "bracket": cells("bracket", m_d="m_d = np.mean(d\nm_h = np.mean(h)", m_h="pass"),
        "two_accidents": cells(
            "two_accidents", m_d="m_d = np.maen(d)", V="V = volume(m_d, mh)", u_d="u_d = ..."
        ),
        "lost_function": cells("lost_function", volume=VOLUME.replace(":", "")),
        "comma": cells("comma", m_d=f"m_d = {numbers('comma')['m_d']:.3f}".replace(".", ",")),
        "unit_typed": cells("unit_typed", m_h=f"m_h = {numbers('unit_typed')['m_h']:.3f} mm"),
        "near_name": cells("near_name", u_h=f"uH = {STEPS['u_h']}\nu_h = ..."),
        "printed": cells("printed", m_h="print('mean:', np.mean(h), 'mm')\nm_h = ..."),
        "guesses": cells("guesses", m_d=guesses),
        "few_draws": cells("few_draws", u_V=f"N = 1000\nu_V = {STEPS['u_V']}"),
        "module": cells("module", m_h="import stats_of_mine as st\nm_h = st.mean(h)"),
        "pandas": cells("pandas", m_h="import pandas as pd\nm_h = pd.Series(h).mean()"),
        "near_miss": cells("near_miss", m_h="m_h = np.mean(h) * 1.017"),
        "outlier": cells("outlier", m_h="m_h = np.delete(h, np.argmax(abs(h - h.mean()))).mean()"),
        "words": cells("words", compatible='compatible = "incompatible"', shape='shape = "B"'),
        "wrong_words": cells(
            "wrong_words", compatible='compatible = "oui"', shape='shape = "cone"'
        ),
        "two_slips": cells("two_slips", u_d="u_d = np.std(d)"),
    }
    files = {f"{who}.ipynb": saved(listed) for who, listed in students.items()}
    later = cells(
        "order", m_d="m_d = total / 5", u_d=f"total = sum(d)\n{statement('u_d', STEPS['u_d'])}"
    )
    files["order.ipynb"] = saved(later, [1, 20, 3, *range(21, 31)])
    files["script.py"] = exported(cells("script"))
    renamed = cells("renamed", **typed({n: early[n] for n in ("m_h", "u_h")}, 5))
    files["renamed.ipynb"] = saved(renamed, outputs="[12.0 12.5 11.93] [35.25 36.15]")
    files["blank.ipynb"] = None
    return files


def graded(folder, start, name="out"):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "Runner", partial(pipeline.Runner, start=start))
        rows = pipeline.grade(folder / "key.ipynb", folder / "in", folder / name).results.rows
    return {row.file.partition(".")[0]: row for row in rows}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("fair"), {"key.ipynb": solution()})
    files = the_class() | {"blank.ipynb": released(folder / "key.ipynb", graded=True).decode()}
    write(folder / "in", files)
    return folder


@pytest.fixture(scope="module", params=STARTS_OF_A_CLASS)
def rows(request, folder):
    return graded(folder, request.param, request.param)


def lost(row):
    """The automatic questions that did not get all their points."""
    return [n for n, one in row.questions.items() if one.points < one.max_points and n != "graph"]


def reviewed(row):
    return [name for name, one in row.questions.items() if one.review]


def flags(row):
    return {flag.code for flag in row.flags}


@pytest.mark.parametrize("who", ["right", "calculator", "pandas", "scalar", "few_draws"])
def test_right_work_gets_every_point_with_no_flag(rows, who):
    row = rows[who]
    verdicts = {name: one.verdict for name, one in row.questions.items()}
    assert verdicts == dict.fromkeys(STEPS, "right") | {"graph": "manual"}
    assert (flags(row), reviewed(row)) == (set(), [])


@pytest.mark.parametrize(
    ("who", "questions"),
    [
        ("off", ["m_h", "z"]),
        ("ddof", ["u_d"]),
        ("metres", ["m_d"]),
        ("two_units", ["m_d", "m_h"]),
        ("helper", ["u_d"]),
        ("function", ["volume"]),
        ("ones", list(STEPS)),
        ("blank", list(STEPS)),
        ("bracket", ["m_d"]),
        ("two_accidents", ["m_d", "u_d", "V"]),
        ("lost_function", ["volume"]),
        ("guesses", ["m_d"]),
        ("module", ["m_h"]),
        ("near_miss", ["m_h"]),
        ("two_slips", ["u_d"]),
        ("wrong_words", ["compatible", "shape"]),
    ],
)
def test_a_slip_or_an_accident_costs_its_own_question_and_no_other(rows, who, questions):
    assert lost(rows[who]) == questions
    assert {rows[who].questions[name].points for name in questions} == {0}


def test_a_function_that_returns_a_constant_is_wrong(rows):
    assert "volume" in lost(rows["constant"])


@pytest.mark.parametrize(
    ("who", "flag"),
    [
        ("near_name", "misplaced"),
        ("printed", "misplaced"),
        ("unit_typed", "misplaced"),
        ("comma", "second_run"),
        ("order", "run_order"),
        ("script", "script"),
    ],
)
def test_right_work_in_the_wrong_place_counts_and_is_flagged(rows, who, flag):
    assert lost(rows[who]) == []
    assert flag in flags(rows[who])


def test_words_are_understood_and_a_mistake_may_earn_part_marks(rows):
    answers = rows["words"].questions
    assert answers["compatible"].verdict == "right"
    assert (answers["shape"].verdict, answers["shape"].points) == ("partial", 0.5)


@pytest.mark.parametrize(
    ("who", "question", "words"),
    [
        ("near_miss", "m_h", "near miss"),
        ("outlier", "m_h", "farthest reading"),
        ("module", "m_h", "stats_of_mine"),
        ("bracket", "m_d", "SyntaxError"),
        ("guesses", "m_d", "Something was written"),
        ("wrong_words", "shape", "words"),
        ("renamed", "m_h", "identifier"),
        ("metres", "m_d", "another unit"),
    ],
)
def test_a_doubt_goes_to_the_teacher(rows, who, question, words):
    assert words in rows[who].questions[question].review


@pytest.mark.parametrize("who", ["ddof", "helper", "blank", "two_slips"])
def test_a_plain_slip_does_not(rows, who):
    assert reviewed(rows[who]) == []


def test_two_slips_are_both_named_and_no_idea_is_brought_in(rows):
    """With five readings, np.std(d) is exactly twice the uncertainty of the mean."""
    answer = rows["two_slips"].questions["u_d"]
    assert answer.slip == "n_for_n_minus_1+s_for_mean"
    assert "2u" not in answer.diagnosis


def test_what_is_drawn_for_a_question_is_its_answer(rows):
    assert len(rows["right"].questions["graph"].figures) == 1
    assert [rows[who].questions["graph"].verdict for who in ("ones", "blank")] == ["missing"] * 2


def test_the_exercise_gives_a_function_its_first_line_and_a_figure_no_variable(folder):
    code = released(folder / "key.ipynb", graded=True).decode()
    sources = ["".join(cell["source"]) for cell in json.loads(code)["cells"]]
    assert any(one.startswith("def volume(d, h):\n    return ...") for one in sources)
    assert sources[-1].endswith('kit.check("graph")')
    assert load_solution(folder / "key.ipynb").questions[-1].form == "drawing"


@pytest.mark.parametrize("start", STARTS_OF_A_CLASS)
def test_the_same_files_give_the_same_answers(tmp_path, start):
    draws = {
        "a": "np.random.normal()",
        "b": "np.random.default_rng().normal()",
        "c": "random.random() + random.Random().random()",
        "e": "kit.monte_carlo(kit.measure(1, u=1), 100).mean",
        "f": "float(hash('words') % 997)",
    }
    key = notebook("import kit", *(solved(f"{name} = 2.5", f'"{name}"') for name in draws))
    work = [f'{name} = {code}\nkit.check("{name}", {name})' for name, code in draws.items()]
    first = "import kit, random\nimport numpy as np"
    files = {f"in/s0{n}.ipynb": notebook(f"{first}\nn = {n}", *work) for n in (1, 2)}
    write(tmp_path, files | {"key.ipynb": key})
    once, again = (
        [[one.answer for one in row.questions.values()] for row in graded(tmp_path, start).values()]
        for _ in range(2)
    )
    assert once == again
    assert not np.any(np.array(once[0][:4]) == once[1][:4])
