"""The bench by its buttons, by its boxes, and with no ipywidgets."""

import base64
import re
import sys
from xml.etree import ElementTree

import ipywidgets
import numpy as np
import pytest
from pytest import approx

import kit
from kit.notebook import progress
from kit.widgets.bench.game import EXPERIMENTS
from kit.widgets.bench.typed import stated
from tests.widgets.test_calculator_wording import PYTHON
from tests.widgets.test_every_widget import parts


def controls(bench, kind):
    return [part for part in parts(bench.view) if type(part) is kind]


def press(bench, words):
    next(b for b in controls(bench, ipywidgets.Button) if words in b.description).click()


def words_of(html):
    """All that can be read, in the pictures too, which must be well-formed."""
    drawings = [
        ElementTree.fromstring(base64.b64decode(one))
        for one in re.findall(r"base64,([^\"]+)", html)
    ]
    drawn = [one.text for drawing in drawings for one in drawing.findall(".//{*}text")]
    return " ".join([re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", html), *drawn])


def screen(bench):
    return words_of("".join(part.value for part in controls(bench, ipywidgets.HTML)))


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_choice_is_played_in_french_by_the_buttons(name, caplog):
    kit.configure("fr")
    bench = kit.widgets.bench(seed=2)
    kit.configure("en")  # it keeps the language in which it was made
    experiment, instrument, method = controls(bench, ipywidgets.ToggleButtons)
    value, u = controls(bench, ipywidgets.Text)
    experiment.value = name
    choices = [(i, m) for _, i in instrument.options for _, m in method.options]
    for instrument.value, method.value in choices:
        for words in ("Mesurer (", "l'étalon", "l'étalon", "fois", "Mesurer ("):
            press(bench, words)
        assert bench.time_left >= 0 and "Ce qui se passait" not in screen(bench)
        value.value, u.value = str(bench.readings().mean()).replace(".", ","), "0,1 %"
        press(bench, "Dévoiler")
        press(bench, "Dévoiler")
        said = screen(bench)
        assert "Ce qui se passait" in said
        assert not re.search(r"\d\.\d|\b(nan|inf|None|the)\b|bench\.", said), said
        press(bench, "suivante")
        press(bench, "suivante")
        assert value.value == "" and "bench." not in screen(bench)
    assert len(bench.scores) == len(choices) and f"sur {len(choices)}" in said
    assert not caplog.records  # where ipywidgets puts what a callback raised


def test_time_is_spent_as_the_buttons_say_and_never_overdrawn():
    bench = kit.widgets.bench(seed=10)
    assert bench.time_left == 600
    bench.choose("light_gate", 10)
    assert any(
        "2 min 24 s" in " ".join(b.description.split()) for b in controls(bench, ipywidgets.Button)
    )
    assert bench.measure(2).time_left == 600 - 120 - 2 * 24
    assert bench.check(2).time_left == 432 - 20 - 2 * 24
    with pytest.raises(kit.KitError, match=r"That takes 6\smin\s24\ss"):
        bench.measure(16)
    assert (bench.time_left, len(bench.readings())) == (364, 2)


def test_the_table_does_the_arithmetic_and_the_truth_waits():
    bench = kit.widgets.bench(seed=10).choose(method=10).measure(6)
    x, said = bench.readings(), screen(bench)
    for shown in (f"{x.mean():.4f}", f"{x.std(ddof=1):.2g}", f"{x.std(ddof=1) / np.sqrt(6):.2g}"):
        assert shown in said
    assert "2.0619" not in said + repr(bench) and "stuck" not in said
    said = " ".join(screen(bench.state(x.mean(), 0.002)).split())
    assert "T = 2.0619 s" in said and "0.33 s late" in said and "+0.033 s" in said
    assert x.mean() - 2.0619 == approx(0.033, abs=0.008)


def test_a_seed_gives_a_class_the_same_rounds_whatever_each_does():
    idle, busy = kit.widgets.bench(seed=5), kit.widgets.bench("pipette", seed=5).measure(3)
    busy.choose(experiment="pendulum").measure(7)
    for bench in (idle, busy):
        bench.state(2, 0.05).next_round().state(2, 0.05)
    assert idle.scores == busy.scores and idle.scores[0] != idle.scores[1]
    assert len(busy.choose(experiment="pipette").readings()) == 3


@pytest.mark.parametrize(
    ("name", "value", "u", "meant"),
    [
        ("pendulum", "T = 2,013 s", "u(T) = 3 ms", (2.013, 0.003)),
        ("pendulum", "2013 ms", "± 3×10⁻³", (2.013, 0.003)),
        ("pendulum", "(2,013 ± 0,003) s", "", (2.013, 0.003)),
        ("pendulum", "(2.013 ± 0.006) s, k = 2", None, (2.013, 0.003)),
        ("pendulum", np.float64(2), "0,15 %", (2, 0.003)),
        ("pipette", "9,98 cm3", "5 µL", (9.98, 0.005)),
        ("pendulum", "2,01 Secondes", "environ 0,02", (2.01, 0.02)),
        ("pendulum", "T ≈ 2, 01", "u = 0,037/√5 = 0,017", (2.01, 0.017)),
        ("pendulum", "2,01 plus ou moins 0,02 s", "", (2.01, 0.02)),
        ("pipette", "je trouve 9,98 ML", "5 10^-3 millilitres", (9.98, 0.005)),
        ("resistance", "0,04712 kΩ", "0,05 ohms", (47.12, 0.05)),
    ],
)
def test_a_result_is_read_as_people_type_it(name, value, u, meant):
    assert stated(value, u, EXPERIMENTS[name]) == approx(meant)


@pytest.mark.parametrize(
    ("value", "u", "reason"),
    [
        ("", "0,1", "first box"),
        ("2,01", " ", "second box"),
        ("20,13", "0,03", "very far"),
        ("0,003", "2,01", "very far"),
        ("2013 ms", "3", "Check its unit"),
        ("2,01", "0", "above zero"),
        ("2,01", "-0,1", "above zero"),
        ("2,01 g", "0,1", "Give it in s"),
        ("2,01 segondes", "0,1", "segondes"),
        ("2,01 ± 0,1", "0,1", "both boxes"),
        ("2,01", "0,01/√3", "calculator"),
        ("<i>2</i>", "0,1", "one number"),
    ],
)
def test_a_slip_is_sent_back_in_plain_words_and_costs_no_round(value, u, reason):
    bench = kit.widgets.bench(seed=1)
    first, second = controls(bench, ipywidgets.Text)
    first.value, second.value = value, u
    press(bench, "Reveal")
    assert reason in screen(bench) and not PYTHON.search(screen(bench))
    assert bench.scores == [] and first.value == value


@pytest.mark.parametrize(("value", "u"), [(2, 1e-9), (2.4, 0.0001), (1.6, 0.5)])
def test_a_wild_result_with_no_reading_is_still_drawn_and_scored(value, u):
    bench = kit.widgets.bench(seed=1).state(value, u)
    assert "at least two readings" in screen(bench) and 0 <= bench.scores[0] < 20


def test_rounds_are_kept_in_the_progress_file(tmp_path, monkeypatch):
    (tmp_path / progress.FILE).write_bytes(progress.EMPTY)
    monkeypatch.chdir(tmp_path)
    kit.widgets.bench("pipette", seed=1).state(11, 0.001).next_round().state(10, 0.2)
    kept = progress.progress()["bench.bench.pipette"]
    assert (kept.kind, kept.tries, kept.first_right, kept.right) == ("bench", 2, False, True)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_without_ipywidgets_the_lines_that_it_shows_play_a_round(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    bench = kit.widgets.bench(name, seed=3)
    shown = bench._repr_html_().replace("&quot;", '"')
    first, *_ = choices = re.findall(r'bench\.choose\("[^)]*\)', shown)
    for line in [*choices, first, *re.findall(r"bench\.(?:measure|check)\(\d\)", shown)]:
        assert "<img" in eval(line)._repr_html_()
    with pytest.raises(kit.KitError, match="Finish this round"):
        bench.next_round()
    shown = bench.state(bench.readings().mean(), 0.01)._repr_html_()
    assert shown.count("<img") == 2 and "bench.next_round()" in words_of(shown)
    with pytest.raises(kit.KitError, match="round is over"):
        bench.measure()
    assert "Round 2" in repr(bench.next_round())


def test_a_wrong_name_lists_the_right_ones():
    with pytest.raises(kit.KitError, match="resistance"):
        kit.widgets.bench("pendule")
    with pytest.raises(kit.KitError, match="light_gate"):
        kit.widgets.bench().choose("gate")
