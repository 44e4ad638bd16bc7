import hashlib
import math

import numpy as np
import pytest
from scipy import stats

import kit


def test_the_draws_are_frozen():
    data = kit.personal_data("Zoé  s01")
    assert data.uniform("L", 1, 2, size=2).tolist() == [1.0366054111438767, 1.8223577906032786]
    assert data.normal("T", 0.131, 0.003, size=3).tolist() == [
        0.12440507950208586,
        0.12949304332586659,
        0.13504162124550606,
    ]
    assert data.normal("T", 0.131, 0.003, decimals=4) == 0.1244
    assert [data.choice(label, range(1000)) for label in "abc"] == [73, 746, 397]


def test_the_draws_are_those_that_the_manual_describes():
    def x(i):
        digest = hashlib.sha256(f"kit-data-1\0zoe\0T\0{i}".encode()).digest()
        return (int.from_bytes(digest[:8], "big") >> 11) / 2**53

    pairs = [(2 * x(i) - 1, 2 * x(i + 1) - 1) for i in range(0, 400, 2)]
    z = [a * math.sqrt(-2 * math.log(s) / s) for a, b in pairs if (s := a * a + b * b) < 1]
    data = kit.personal_data("Zoé")
    assert data.normal("T", 0, 1, size=len(z)) == pytest.approx(z, rel=1e-12)
    assert data.uniform("T", 0, 1, size=3).tolist() == [x(0), x(1), x(2)]


@pytest.mark.parametrize(
    "typed", ["ÉLODIE-S1", " elodie-s1\t", "E\u0301lodie-s1", "élodie-s1\u00a0"]
)
def test_case_accents_and_spaces_do_not_matter(typed):
    same = kit.personal_data("elodie-s1").normal("x", 0, 1)
    assert kit.personal_data(typed).normal("x", 0, 1) == same


def test_a_draw_depends_on_identifier_and_label_alone():
    data = kit.personal_data(42)
    first = data.normal("x", 0, 1)
    assert data.normal("y", 0, 1) != first != kit.personal_data("43").normal("x", 0, 1)
    assert data.normal("x", 0, 1) == first == kit.personal_data("42").normal("x", 0, 1, size=5)[0]


def test_the_laws_are_right_within_and_between_students():
    data = kit.personal_data("a")
    assert stats.kstest(data.normal("x", 5, 2, size=5000), stats.norm(5, 2).cdf).pvalue > 0.01
    firsts = [kit.personal_data(n).uniform("x", 3, 7) for n in range(2000)]
    assert stats.kstest(firsts, stats.uniform(3, 4).cdf).pvalue > 0.01
    picks = [kit.personal_data(n).choice("c", [0, 1, 2]) for n in range(900)]
    assert stats.chisquare(np.bincount(picks)).pvalue > 0.01


@pytest.mark.parametrize(
    "call",
    [
        lambda d: d.normal(0.1, 0.2, 3),
        lambda d: d.normal("x", 0, -1),
        lambda d: d.normal("x", 0, 1, size=10**12),
        lambda d: d.uniform("x", 2, 1),
        lambda d: d.choice("x", []),
        lambda d: d.choice("x", {"a", "b"}),
        lambda d: d.choice("x", range(10**12)),
        lambda d: kit.personal_data(None),
        lambda d: kit.personal_data("x" * 1000),
    ],
)
def test_bad_calls_are_refused(call):
    with pytest.raises(kit.KitError):
        call(kit.personal_data("a"))
