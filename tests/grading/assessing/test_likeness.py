"""Flags for shared work: raised where chance is no explanation, and not where it is."""

import numpy as np
import pytest

from kit.grading.assessing.likeness import same_measurements, same_paragraphs
from kit.grading.gradebook.results import Asked
from kit.questions.answers.encoding import answer_of
from kit.questions.marking.copies import copies
from kit.questions.marking.marker import mark
from kit.questions.marking.marks import Mark, Marking
from tests.grading.generated import results, row
from tests.questions.notebooks import START, key_of, solved

SHORT = "The burette dominates, so we should use a finer one next time."
LONG = (
    "Our value of 9.7 agrees with the tables, but the stopwatch was started late twice, and the "
    "thread stretched during the last trials, which we only noticed when packing up the bench."
)


def sharing(series):
    markings = {
        file: Marking(file, {"t": Mark(1, 1, "right", answer=answer_of(list(one)))})
        for file, one in enumerate(series)
    }
    return sorted(pair[:2] for pair in same_measurements([Asked("t", 1, "measured")], markings))


def test_identical_measurements_are_flagged_both_ways():
    series = list(np.random.default_rng(0).normal(20, 0.1, (17, 6)).round(2))
    assert sharing(series) == []
    assert sharing([*series, series[3]]) == [(3, 17), (17, 3)]


@pytest.mark.parametrize("common", [[12.1, 12.2, 12.1], [10, 20, 50, 100], [1.25, 2.5, 3.75, 5]])
def test_coarse_readings_and_chosen_settings_are_not(common):
    assert sharing([common, common, *np.random.default_rng(0).normal(20, 1, (15, 4))]) == []


def test_data_that_the_whole_class_was_given_is_not():
    assert sharing([[19.94, 19.82, 20.03, 19.91, 19.87]] * 12) == []


@pytest.mark.parametrize(
    ("first", "second", "right", "flagged"),
    [
        (LONG, LONG.replace("9.7", "9.9").upper(), 1, True),
        (SHORT, SHORT, 0, True),
        (SHORT, SHORT, 1, False),
        (SHORT, "We should use a finer scale, since the balance dominates.", 0, False),
    ],
)
def test_a_short_paragraph_only_counts_beside_the_same_slips(first, second, right, flagged):
    graded = results(row("a", right, first), row("b", right, second), row("c"))
    assert bool(list(same_paragraphs(graded.questions, graded.rows))) == flagged


@pytest.mark.parametrize("options", ["", ", rtol=1e-4"])
def test_a_rounded_slope_is_no_copy(tmp_path, options):
    drawn = 'slope = data.uniform("slope", 0.160, 0.166)'
    key = key_of(tmp_path, START, drawn, solved("a = 1 * slope", f'"a"{options}'))
    marked = {}
    for who in map(str, range(35)):
        exact = mark(key, who, {}).marks["a"].target.value
        marked[who] = mark(key, who, {"a": answer_of(round(exact, 3))})
    assert copies(marked) == {}
