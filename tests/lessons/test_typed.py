"""What pupils type in a box."""

import pytest

import kit
from kit.lessons.expected import Question
from kit.lessons.typed import judge_typed

VARIABLES = {
    "d": [18, 21, 16, 19, 23, 17, 20, 19, 15, 20],
    "t": [2.03, 1.96, 2.08, 1.99, 1.94, 2.06],
    "v": kit.repeated([352, 331, 346, 327, 356, 339, 334], "m/s"),
}
PERIOD, MEAN = "a_repeating.period", "a_repeating.mean"  # 2.01 s; 18.8 cm
DROPS, SPEED_U = "a_repeating.drops", "b_writing.u"  # 1.2; 4.139 m/s
FLASK, THERMOMETER = "c_instruments.flask", "c_instruments.thermometer"  # 0.0577 mL; 0.577 °C
SPEED, VOLUME = "b_writing.speed", "b_writing.volume"  # 340.71 ± 4.14 m/s; 24.984 ± 0.309 mL

RIGHT = {
    PERIOD: "2,01|2.01|2,01 s|2,01s|T = 2,01 s|T=2,01s|2,01 secondes|2,01 seconde|2,01 sec|≈ 2,01"
    "|T ≈ 2,01 s|~2,01|environ 2,01 s|2010 ms|2,010| 2,01 |2, 01|2 ,01 s|2,01 S|2,01 s.|2,01 (s)"
    "|= 2,01|T moy = 2,01 s|T : 2,01 s|la moyenne est 2,01 s|12,06/6 = 2,01|T = 12,06/6 = 2,01 s"
    "|2,01 s environ|about 2.01 seconds|2,01 Secondes|2,01 s !|2,01 ?|c'est 2,01",
    MEAN: "18,8 cm|18,8cm|18,8 CM|18,8 Cm|18,8 centimètres|18,8 centimetres|188 mm|0,188 m"
    "|1,88.10^1|1,88 x 10^1 cm|d̄ = 18,8 cm|x̄=18,8|moyenne : 18,8|188/10=18,8cm|18,8 cms"
    "|la moyenne est de 18,8 cm|elle est égale à 18,8|je trouve 18,8|the mean is equal to 18.8",
    DROPS: "1,2|1,2 goutte|1,2 gouttes|u = 1,2 gouttes|6/5 = 1,2|± 1,2|≈ 1",
    SPEED_U: "4,14 m/s|4,1 m.s-1|4,1 m·s⁻¹|4,14 m s-1|4,1 m/sec|4,1 mètres par seconde|u(v) = 4,14"
    "|4,138|4,14 M/S|4,1387…|4,1387...|4.1 metres per second|u = 10,95/√7 = 4,14 m/s|+-4,1",
    FLASK: "0,058 mL|0,058 ml|0,06 ML|,058|5,8.10-2|5,8.10^-2 mL|5,8×10⁻² mL|5,8E-2|5,8*10^(-2)"
    "|5,8 10^-2|5,8 X 10^-2|5,8ᴇ-2|58 µL|58 uL|5,8.10-5 L|0,058 millilitres|0,058 cm3|±0,06 mL"
    "|+/- 0,06|u(V)=0,0577 mL|0,0577350269|O,058|0,057735 mL.|5,8 x10 -2|5,8 10-2",
    THERMOMETER: "0,58 °C|0,58°C|0,6°|0,6 degré|0,58 degrés|0,6 C|0,6 °c|0,58 K|0,6 ºC"
    "|0,6 degrés Celsius|0.6 degrees",
    SPEED: "(341 ± 4) m/s|341 +- 4 m/s|341+-4m/s|v = (341 +/- 4) m.s-1|340,7 ± 4,1 m/s|341 ± 5 m/s"
    "|341 m/s ± 4 m/s|v = 341 m/s avec u(v) = 4 m/s|341 plus ou moins 4 m/s|341 -+ 4 m/s"
    "|(341 ± 4) mètres par seconde|341 + ou - 4 m/s|v ≈ 341 ± 4 m/s|341 (+-4) m/s|341 +_ 4 m/s"
    "|341 plus or minus 4 m/s|(341 ± 4) M/S",
    VOLUME: "(25,0 ± 0,3) mL|25,0+-0,3 ml|25,0 ± 0,3 ML|24,98 ± 0,31 mL|25, 0 +- 0, 3 mL"
    "|25,0 ± 0,3 millilitres|25,0 mL (± 0,3 mL)",
}
WRONG = {
    PERIOD: "2,03|12 secondes|2,01 ms|2,01 min|≈ 3|-2,01|2,5.10-3|12,06/6 = 2,1",
    MEAN: "18,8 mm|18,8 m|188",
    FLASK: "0,1 mL|0,058 L|5,8.10-3",
    SPEED: "341 ± 40 m/s|343 ± 11 m/s",
}
UNREAD = {
    PERIOD: "|je ne sais pas|2,01 g|2,01 ou 2,02|2,01 ± 0,02|12,06/6|2 01|2;01|2,01 bananes"
    "|<b>2</b>|moins de 2,01|< 2,01|1e999|2,01 = 3 = ",
    DROPS: "1,2 mL|1,2 fois 2",
    FLASK: "0,1/√3|0,1/racine(3)",
    SPEED: "|341 4 m/s|plus de 341",
}


def cases(table):
    return [(box, typed) for box, texts in table.items() for typed in texts.split("|")]


def verdict(box, typed):
    lesson, name = box.split(".")
    with kit.configure("fr", "lycee"):
        return judge_typed(typed, Question(lesson, "box", name, VARIABLES))


@pytest.mark.parametrize(("box", "typed"), cases(RIGHT))
def test_a_right_answer_is_right_however_it_is_typed(box, typed):
    assert verdict(box, typed).tone == "right"


@pytest.mark.parametrize(("box", "typed"), cases(WRONG))
def test_a_wrong_answer_stays_wrong(box, typed):
    assert verdict(box, typed).tone in ("wrong", "partial")


@pytest.mark.parametrize(("box", "typed"), cases(UNREAD))
def test_what_cannot_be_read_is_no_try_and_names_no_code(box, typed):
    found = verdict(box, typed)
    assert found.tone == "missing"
    assert found.reason and "kit." not in found.reason


@pytest.mark.parametrize(
    ("box", "typed", "tone", "reason"),
    [
        ("a_repeating.period_u", "0,022", "partial", "arrondissez"),  # 0.0228
        ("c_instruments.step", "0,28", "partial", "arrondissez"),  # 0.2887
        ("c_instruments.meter", "42 mV", "partial", "arrondissez"),  # 0.0426
        (FLASK, "0,05", "wrong", "divisé par 2"),
        (SPEED_U, "4", "partial", "plus de chiffres"),  # the widget above shows u = 4 m/s
        (SPEED, "341 +- 11 m/s", "wrong", "écrit s"),
        (SPEED, "341 +- 8 m/s", "partial", "pas celle attendue"),
        ("c_instruments.flask_written", "100,0 +- 0,1 mL", "wrong", "demi-étendue"),
    ],
)
def test_a_near_miss_gets_its_own_reason_in_words_that_were_taught(box, typed, tone, reason):
    found = verdict(box, typed)
    assert found.tone == tone and reason in found.reason
