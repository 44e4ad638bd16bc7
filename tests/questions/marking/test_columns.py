"""A measured column as an answer. The right values are g = 4π²L/T², propagated by hand."""

import numpy as np
import pytest

import kit
from kit.grading.assignment.sample_class import sample_class
from kit.grading.pipeline import Options, grade
from kit.questions.answers.encoding import decode
from tests.questions.notebooks import key_of, marks, solved, verdicts

LENGTHS, PERIODS = np.array([0.2, 0.4, 0.6, 1.0]), np.array([0.90, 1.27, 1.55, 2.00])
G = 4 * np.pi**2 * LENGTHS / PERIODS**2
U = G * np.hypot(0.001 / LENGTHS, 2 * 0.02 / PERIODS)
START = f"import numpy as np\nimport kit\nL = kit.measure_each({LENGTHS.tolist()}, 'm', u=0.001)"
MEASURE = f"T = kit.measure_each({PERIODS.tolist()}, 's', u=0.02)"
LATER = [
    solved("g = 4 * np.pi**2 * L / T**2", '"g"'),
    solved("best = kit.weighted_mean(g)", '"best"'),
    solved("u_g = g.u", '"u_g"'),
]


@pytest.fixture(scope="module")
def key(tmp_path_factory):
    return key_of(tmp_path_factory.mktemp("key"), START, MEASURE, *LATER)


def column(values=G, u=U, unit="m/s2"):
    return kit.measure_each(values, unit, u=u)


def mean_of(values, u):
    return kit.measure(np.average(values, weights=u**-2), "m/s2", u=np.sum(u**-2) ** -0.5)


@pytest.mark.parametrize(
    "given",
    [
        column(),
        column(100 * G, 100 * U, "cm/s2"),
        column(G.round(2), U.round(2)),
        [kit.measure(x, "m/s2", u=u) for x, u in zip(G, U, strict=True)],
        [f"{x:.2f} ± {u:.2f} m.s-2".replace(".", ",", 2) for x, u in zip(G, U, strict=True)],
    ],
)
def test_a_right_column_in_any_form(key, given):
    assert marks(key, g=given)["g"].verdict == "right"


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (column(u=1.37 * U), "The values are right, but not"),
        (column(values=1.08 * G), "The uncertainties are right, but not"),
        (column(values=G + np.eye(4)[2]), "again: 3."),
        (column(100 * G, 100 * U), "power of ten"),
        (column(u=U**2), "variance"),
        (column(unit="m"), "unit"),
        (column()[1:], "given: 3"),
        (G, "measure_each"),
        ((G, U), "measure_each"),
        (9.8, "measure_each"),
    ],
)
def test_a_wrong_column_is_told_why(key, given, said):
    mark = marks(key, g=given)["g"]
    assert mark.points == 0 and said in mark.diagnosis


def test_a_wrong_column_costs_its_points_once_and_a_filler_carries_nothing(key):
    found = marks(key, g=column(u=1.37 * U), best=mean_of(G, 1.37 * U), u_g=1.37 * U)
    assert verdicts(found) == {"g": "wrong", "best": "carried", "u_g": "carried"}
    ones = np.ones(4)
    found = marks(key, g=column(ones, ones), best=mean_of(ones, ones), u_g=ones)
    assert set(verdicts(found).values()) == {"wrong"}


def test_own_measurements_may_have_other_rows(tmp_path):
    asked = solved(MEASURE, '"T", kind="measured", within=(0.5, 3)')
    key = key_of(tmp_path, START, asked, solved("f = 1 / T", '"f"'))
    own = np.array([1.1, 1.6, 2.3])
    given = {"T": column(1000 * own, 10, "ms"), "f": column(1 / own, 0.01 / own**2, "Hz")}
    assert verdicts(marks(key, **given)) == {"T": "right", "f": "right"}
    assert marks(key, T=column(10 * own, 0.01, "s"))["T"].slip == "outside"


def test_a_class_with_columns_is_released_and_graded(tmp_path):
    key_of(tmp_path, START, solved(MEASURE, '"T", kind="measured"'), *LATER)
    solution, archive = tmp_path / "solution.ipynb", tmp_path / "class.zip"
    archive.write_bytes(sample_class(solution, size=2))
    assert grade(solution, archive, tmp_path / "out", Options()).results.rows[0].score == 4


@pytest.mark.parametrize("rows", [[], [[1]], [[1, -1]], [["nan", 1]], [[1, 1]] * 1001, "ab", [3]])
def test_a_malformed_column_is_unusable(rows):
    assert decode({"form": "column", "unit": "m", "rows": rows}).form == "unusable"
