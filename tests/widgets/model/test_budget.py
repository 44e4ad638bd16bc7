import math

import pytest

import kit

DROP, BURETTE, ACID, PIPETTE = (
    0.1005 * relative
    for relative in (0.05 / 3**0.5 / 20.1, 0.04 / 3**0.5 / 20.1, 0.001, 0.02 / 3**0.5 / 20)
)


def bars(widget):
    return [bar.get_width() for bar in widget.figure.axes[0].containers[1]]


def test_improvements_add_up_are_remembered_and_can_be_undone():
    widget = kit.widgets.budget()
    assert "u = 0.000218 mol/L" in widget.sentence
    widget.set(divisor=2)
    gain = 1 - math.hypot(DROP / 2, BURETTE, ACID, PIPETTE) / 2.182514e-4
    assert f"{100 * gain:.1f} % less" in widget.sentence
    assert "Largest source: Veq (burette)" in widget.sentence
    widget.set(source=4)
    assert widget.settings["divisor"] == 1
    widget.set(divisor=100)
    parts = [DROP / 2, BURETTE, ACID, PIPETTE / 100]
    assert bars(widget) == pytest.approx([math.hypot(*parts), *parts])
    widget.set(source=1)
    assert widget.settings["divisor"] == 2
    widget.press("reset")
    assert bars(widget) == pytest.approx([2.182514e-4, DROP, BURETTE, ACID, PIPETTE])
    assert [t.get_text() for t in widget.figure.axes[0].texts] == ["44 %", "28 %", "21 %", "7 %"]


def test_the_live_slider_follows_the_menu():
    widget = kit.widgets.budget(divisor=5)
    menu, slider = widget.view.children[:2]
    menu.value = 2
    assert slider.value == 1
    menu.value = 1
    assert slider.value == 5


def test_a_source_used_twice_is_improved_everywhere_and_the_quantity_is_untouched():
    x, y = kit.measure(1, u=0.2, name="x"), kit.measure(1, u=0.3, name="y")
    q = y + x + x.named("again")
    assert bars(kit.widgets.budget(q, divisor=4)) == pytest.approx([0.1**0.5, 0.1, 0.3])
    assert (2 * q).u == pytest.approx(1)


def test_improving_one_of_two_errors_that_cancel_makes_things_worse():
    x, y = kit.correlated([kit.measure(5, u=0.3), kit.measure(2, u=0.3)], 1)
    widget = kit.widgets.budget(x - y)
    widget.set(divisor=3)
    assert "to 0.200: no gain" in widget.sentence
    assert "correlated" in widget.sentence


def test_sources_beyond_those_shown_still_count():
    widget = kit.widgets.budget(sum(kit.measure(1, u=1) for _ in range(25)))
    assert "u = 5.00" in widget.sentence
    assert "not shown: 5" in widget.sentence


@pytest.mark.parametrize("q", [kit.measure(3, "m"), 3.0])
def test_nothing_to_improve_is_refused(q):
    with pytest.raises(kit.KitError):
        kit.widgets.budget(q)
