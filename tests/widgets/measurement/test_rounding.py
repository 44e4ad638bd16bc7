import pytest

import kit
from kit.notation.conventions import PRESETS
from kit.widgets.measurement.rounding import rounding


def board(widget):
    return [artist.get_text() for artist in widget.figure.texts]


@pytest.mark.parametrize(
    ("convention", "typed"),
    [
        ("gum", "(9.807 +- 0.037) m/s2"),
        ("cpge", "9,807 ± 0,037 m.s-2"),
        ("lycee", "(9.81 ± 0.04) m/s²"),
        ("iut", "(9.807 ± 0.075) m/s2, k = 2"),
        ("analytical", "(980.7 ± 7.5) cm/s2, k=2"),
    ],
)
def test_a_right_answer_under_each_convention(convention, typed):
    widget = rounding()
    widget.set(convention=convention, typed=typed)
    assert widget.sentence.startswith("✓")
    assert widget.sentence.endswith(": 1.")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("(9.80665 ± 0.037) m/s2", "value has too many digits"),
        ("(9.807 ± 0.037)", "unit"),
        ("(9.807 ± 0.038) m/s2", "nearest"),
        ("9.807 m/s2", "uncertainty"),
        ("<b>no idea", "✗"),
    ],
)
def test_a_fault_is_named_and_the_answer_kept_back(typed, said):
    widget = rounding()
    widget.set(typed=typed)
    assert widget.sentence.startswith("✗")
    assert said in widget.sentence
    assert "(9.807 ± 0.037) m/s²" not in widget.sentence


def test_showing_the_answer_pales_the_dropped_digits_and_scores_nothing():
    widget = rounding()
    widget.press("show")
    assert "(9.807 ± 0.037) m/s²" in widget.sentence
    assert [line.strip() for line in board(widget)[2:5:2]] == ["65", "42"]
    widget.set(typed="(9.807 ± 0.037) m/s2")
    assert widget.sentence.endswith(": 0.")


def test_the_traps_in_order():
    widget = rounding()
    for score, typed in enumerate(
        [
            "9.807 ± 0.037 m/s2",
            "20.100 ± 0.037 mL",
            "100.23 ± 0.10 g",
            "1859 ± 29 J",
            "1.23 ± 0.10 s",
            "0.97 ± 0.55 V",
            "(4.719 ± 0.061)e-3 mol",
            "52370 ± 420 Pa",
        ],
        1,
    ):
        assert widget.settings["typed"] == ""
        widget.set(typed=typed)
        assert widget.sentence.endswith(f": {score}.")
        widget.press("next")


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("convention", PRESETS)
def test_the_answer_shown_is_accepted_when_typed(language, convention):
    kit.configure(language=language)
    widget = rounding(convention=convention, seed=1)
    for _ in range(40):
        widget.press("show")
        widget.set(typed=widget.sentence.partition(": ")[2].removesuffix("."))
        assert widget.sentence.startswith("✓"), widget.settings
        widget.press("next")


def test_ones_own_result_under_ones_own_rule():
    kit.configure(digits=1, rounding="up")
    widget = rounding(kit.measure(0.1313125, "S/m", u=0.00116687))
    assert widget.settings["convention"] == "gum*"
    widget.set(typed="0.131 ± 0.002 S/m")
    assert widget.sentence.startswith("✓")


@pytest.mark.parametrize(
    "given", [{"q": kit.measure(1)}, {"q": kit.measure(1e-34, u=1e-36)}, {"convention": "bac"}]
)
def test_refusals(given):
    with pytest.raises(kit.KitError):
        rounding(**given)


def test_a_refusal_names_the_function_as_it_is_typed():
    with pytest.raises(kit.KitError, match=r"^kit\.widgets\.rounding needs"):
        kit.widgets.rounding(3)
