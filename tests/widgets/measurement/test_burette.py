import math

import pytest

import kit

T, Q = 0.05, 0.1


@pytest.fixture
def burette():
    return kit.widgets.burette(12.37, seed=1)


def test_each_convention_gives_its_own_u_and_writing(burette):
    expected = {
        "gum": (T / 3**0.5, "(12.350 ± 0.029) mL"),
        "cpge": (T / 3**0.5, "(1.2350 ± 0.0029) × 10¹ mL"),
        "lycee": (math.sqrt(T**2 / 3 + 2 * Q**2 / 12), "(12.35 ± 0.05) mL"),
        "iut": (math.sqrt(T**2 / 3 + 2 * Q**2 / 36), "(12.350 ± 0.075) mL, k = 2"),
        "analytical": (T / 6**0.5, "(12.350 ± 0.041) mL, k = 2"),
    }
    for name, (u, written) in expected.items():
        burette.set(reading="12,35 mL", convention=name)
        assert f"{u:.3f} mL" in burette.sentence
        assert written in burette.sentence
    ax = burette.figure.axes[1]
    assert [label.get_text() for label in ax.get_yticklabels()] == list(expected)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx(
        [u for u, _ in expected.values()]
    )


def test_a_wrong_reading_is_named_and_does_not_give_the_level_away(burette):
    for typed, eye, words in [
        ("12.25", 0, "climbs up the glass"),
        ("12.63", 0, "counted upwards"),
        ("13.63", 0, "counted upwards"),
        ("12.27", 20, "parallax"),
        ("12.47", -20, "parallax"),
        ("-3", 0, "Not quite"),
        ("twelve", 0, "Type one volume"),
        ("12 g", 0, "Type one volume"),
        ("nan", 0, "Type one volume"),
        ("1e999", 0, "Type one volume"),
    ]:
        burette.set(reading=typed, eye=eye)
        assert words in burette.sentence
        assert "12.37" not in burette.sentence


def test_a_new_level_is_read_off_the_drawing(burette):
    burette.set(reading="12.37")
    burette.press("again")
    assert burette.settings["reading"] == ""
    ax = burette.figure.axes[0]
    level = int(ax.texts[0].get_text()) + ax.lines[0].get_ydata().max()
    burette.set(reading=f"{level:.1f}")
    assert f"Correct: the level is {level:.2f} mL" in burette.sentence
    assert "12.37" not in burette.sentence


def test_a_teachers_own_convention_is_offered():
    with kit.configure(convention=kit.Convention(glassware="normal")):
        assert f"own convention, u = {T / 3:.3f} mL" in kit.widgets.burette().sentence


@pytest.mark.parametrize("settings", [{"volume": 30}, {"tolerance": -1}, {"convention": "x"}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(kit.KitError):
        kit.widgets.burette(**settings)
