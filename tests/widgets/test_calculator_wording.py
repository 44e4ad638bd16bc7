"""The calculator never tells its user to type Python, and questions an angle with no unit."""

import re
import string

import pytest
from pytest import approx
from scipy import stats

import kit
from kit.notation.language import catalogue, entry
from kit.widgets.calculator import calculator

PYTHON = re.compile(
    r"Python|\b(kit|np|math)\.\w|\w=|(?<![\w}.])\.[a-zU]+\b|\w\.(to|value|u)\b|\w\[|\bTrue\b"
    r"|\b(def \w+\(|pip install|inverse\(|read_table)|triples? (quotes|guillemets)"
)
AREAS = [
    name
    for name, path in catalogue().items()
    if path.parent.name in ("notation", "metrology", "lab", "plots") and name != "titration"
]
# These answer a call that the calculator never makes, or an argument that it never gives.
OUT_OF_REACH = {
    "columns": """empty_cell float function index lengths long_total mean.exact mean.few mixed
        not_readings one_row too_many u_is_quantity unchanging unit_unknown whole_frame
        table.empty table.exists table.format table.needs_xlsxwriter table.not_a_column""",
    "curve": "function_fails function_quantity not_a_mapping not_a_model signature x_not_first",
    "fit": """axis_without_unit exact_reading no_reading not_a_fit several_quantities too_many
        u_is_quantity u_twice""",
    "input": "coverage_factor decimal_comma name name_is_number not_a_flag",
    "lab": "bare_tolerance needs_graduation needs_resolution",
    "model": """alpha attribute caret constructor correlated_list float function k_is_p no_limit
        not_a_quantity not_a_source one_reading readings_are_quantities relative_celsius round seed
        several_values source_expected source_is_whole student_needs_dof text_operand
        uncertain_limit zero_reference""",
    "plots": "not_axes",
    "sheet": "exists format needs_xlsxwriter",
    "tables": "address backslashes lines not_a_source",
    "units": "not_text",
    "widget_calculator": "inputs page.python still",
    "widget_table": "not_a_mapping python still",
}


def messages(table, key):
    if isinstance(table.get("en"), str):
        yield key, table
    else:
        for name, inner in table.items():
            yield from messages(inner, f"{key}.{name}")


TWINS = {key.removeprefix("no_code."): one for key, one in messages(entry("no_code"), "no_code")}


def test_a_message_that_names_python_has_a_twin_that_does_not():
    """A new message that fails here needs a twin in no_code.toml, or a place in the list above."""
    spared = {f"{area}.{key}" for area, keys in OUT_OF_REACH.items() for key in keys.split()}
    assert [
        key
        for area in (*AREAS, "widget_calculator", "widget_table")
        for key, message in messages(entry(area), area)
        if key not in spared and any(map(PYTHON.search, TWINS.get(key, message).values()))
    ] == []


def test_a_twin_needs_no_field_that_its_message_lacks():
    def fields(message):
        return {part[1] for part in string.Formatter().parse(message["en"])} - {None}

    for key, twin in TWINS.items():
        assert fields(twin) <= fields(entry(key)), key


POINTS = "t (s);U (V)\n0;10,1\n1;6,0\n2;3,7\n3;2,2\n4;1,4\n"


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ({"formula": "x + 1", "inputs": {"x": "1 m"}}, "units.add_number"),
        ({"formula": "x²", "inputs": {"x": "0 ± 1"}}, "model.not_linear"),
        ({"formula": "x", "inputs": {"x": "2; 2; 2"}}, "model.identical_readings"),
        ({"formula": "c V/1000", "inputs": {"c": "1 mol/L", "V": "25 mL"}}, "doubts.by_hand"),
        ({"table": POINTS, "model": "line"}, "fit.verdict.scatter"),
        ({"table": POINTS, "model": "decay"}, "curve.verdict.unjudged"),
        ({"table": POINTS, "model": "A*exp(-t/(R*C))"}, "curve.tied"),
        ({"table": POINTS, "model": "at+b"}, "curve.no_x"),
        ({"table": POINTS, "calculated": "ln(U)"}, "units.function"),
        ({"table": POINTS + "5;oups\n6;1\n"}, "tables.text_among_numbers"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_both_pages_use_the_twins(arguments, key):
    kit.configure("fr")
    said = calculator(**arguments).sentence
    longest = max(re.split(r"{\w+}", TWINS.get(key, entry(key))["fr"]), key=len)
    assert longest in said and not PYTHON.search(said)


def test_outside_the_calculator_messages_still_say_what_to_type():
    calculator("x + 1", {"x": "1 m"})
    with pytest.raises(kit.KitError, match=r"kit\.measure"):
        kit.measure(1, "m") + 1


@pytest.mark.parametrize(
    ("formula", "i", "questioned"),
    [
        ("sin(i)", "5", True),
        ("sin(i)", "30 ± 1", True),
        ("1/tan((i + 2)/2)", "400", True),
        ("cos(π/2 - i)", "3", True),
        ("sin(i)", "30°", False),
        ("sin(i)", "0,5 rad", False),
        ("sin(i π/180)", "30", False),
        ("cos(arcsin(i))", "0,5", False),
        ("exp(i)", "3", False),
    ],
)
def test_an_angle_with_no_unit_is_questioned_once(formula, i, questioned):
    assert calculator(formula, {"i": i}).sentence.count("radians") == questioned


def test_so_is_a_column_in_a_formula_or_in_a_model():
    table = "i;I\n0;1\n2;0.99\n4;0.98\n6;0.97\n"
    for use in ({"calculated": "sin(i)"}, {"model": "I0*cos(i)^2"}):
        assert calculator(table=table, **use).sentence.count("radians: i.") == 1
        assert (
            "radians" not in calculator(table=table, columns={"i": {"unit": "°"}}, **use).sentence
        )


def test_95_percent_takes_students_factor(capsys):
    shown = calculator("y = g", {"g": "9.72; 9.80; 9.76"}, p="95 %")
    ends = stats.t.interval(0.95, 2, 9.76, stats.sem([9.72, 9.80, 9.76]))
    assert shown.expanded.interval == approx(ends)
    line = "y = 9.760 ± 0.099, k = 4.303 (95 %, 2 degrees of freedom)"
    exec(shown.python, {})
    assert line in shown.sentence and line in capsys.readouterr().out
    assert calculator(**shown.settings).expanded.k == shown.expanded.k
    shown.set(inputs={"g": "9.8 ± 0.1"})
    assert shown.expanded.k == approx(stats.norm.ppf(0.975))
    shown.set(p=None)
    assert shown.expanded is None
