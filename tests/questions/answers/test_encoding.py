import json
import math
from decimal import Decimal
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.questions.answers.encoding import LARGEST_PNG, LONGEST_TEXT, decode, encode
from kit.questions.exercise import load_exercise
from kit.questions.recording import recording
from tests.sweeps import sweep


def sent(thing):
    return decode(json.loads(json.dumps(encode(thing), allow_nan=False)))


class Awkward:
    def __getattr__(self, name):
        raise RuntimeError


@pytest.mark.parametrize(
    ("thing", "fields"),
    [
        (np.float32(0.5), {"form": "number", "value": 0.5}),
        (np.array(3), {"form": "number", "value": 3}),
        (Fraction(1, 4), {"value": 0.25}),
        (Decimal("0.10"), {"value": 0.1, "text": "0.10"}),
        (math.inf, {"value": math.inf}),
        (np.bool_(False), {"form": "boolean", "truth": False}),
        ("é\ud800", {"form": "text", "text": "é?"}),
        ([[1, 2], [3, 4]], {"numbers": (1, 2, 3, 4), "shape": (2, 2)}),
        ((0, 13), {"comma": True}),
        (kit.measure(2, "mol.L-1", u=0.1), {"value": 2, "u": 0.1, "unit": "mol/L"}),
        (kit.repeated([1, 3]), {"u": 1, "dof": 1, "numbers": (1, 3)}),
        (kit.expanded(kit.measure(2, u=0.5), 3), {"u": 0.5, "k": 3}),
        (kit.z_score(kit.measure(2, u=0.5), 0.5), {"value": 3, "truth": False}),
        (kit.conformity(kit.measure(2, u=0.1), lower=1), {"text": "yes"}),
        (kit.measure(0, u=10) ** 2, {"form": "quantity"}),
        *((blank, {"form": "missing"}) for blank in (..., None, " ", "...", [], [...])),
        *((odd, {"form": "unusable"}) for odd in (1j, {}, len, 10**400, range(10**15))),
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_what_students_give_survives_json(thing, fields):
    answer = sent(thing)
    assert {name: getattr(answer, name) for name in fields} == fields


def test_sizes_are_bounded():
    loop = []
    loop.append(loop)
    assert len(sent("x" * 10**7).text) == LONGEST_TEXT
    for thing in (np.broadcast_to(1.0, (10**6, 10**6)), [[0] * 10**4] * 10**4, loop, Awkward()):
        assert sent(thing).form == "unusable"


def test_a_figure_is_found_from_whatever_drew_it():
    figure, ax = plt.subplots(figsize=(30, 2))
    for thing in (figure, ax.plot([1, 2]), ax.hist([1, 2]), (figure, ax), plt):
        png = sent(thing).png
        assert png.startswith(b"\x89PNG") and len(png) < LARGEST_PNG
        assert int.from_bytes(png[16:20]) <= 900
    plt.close(figure)


FIELDS = ["value", "u", "dof", "unit", "k", "truth", "text", "numbers", "shape", "items", "png"]
FORMS = ["number", "boolean", "text", "array", "list", "quantity", "figure", "unusable", 3]
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4)


@settings(max_examples=sweep(200))
@given(
    st.sampled_from(FORMS),
    st.fixed_dictionaries(dict.fromkeys(FIELDS, LEAVES | st.lists(LEAVES, max_size=2))),
)
def test_the_decoder_takes_any_json(form, fields):
    assert decode({**fields, "form": form}).form in (form, "unusable")


@pytest.mark.parametrize(
    "data",
    [
        [1],
        {"form": "array", "numbers": [1], "shape": [10**9]},
        {"form": "quantity", "value": 1, "u": -1, "dof": 3, "unit": ""},
        {"form": "quantity", "value": 1, "u": 1, "dof": 3, "unit": "<b>"},
        {"form": "figure", "png": "PHN2Zz4="},
        {"form": "list", "items": [{"form": "missing"}] * 101},
    ],
)
def test_the_decoder_refuses_what_the_encoder_cannot_write(data):
    assert decode(data).form == "unusable"


def test_recording_reports_each_call_and_neither_marks_nor_reads_a_key(capsys):
    seen = []
    with recording(seen.append, lambda name, answer: seen.append((name, decode(answer).value))):
        load_exercise(format=1, key="not even base64")
        kit.personal_data(" Zoé ")
        kit.check("s", 1.0)
        kit.check("s", 2.0)
    assert seen == ["Zoé", ("s", 1), ("s", 2)]
    assert capsys.readouterr().out == ""
