"""Each heading ends up over its own readings, as instruments and people misalign them."""

import pytest

import kit
from tests.lab.tables.reading import content, numbers, read

OHM = [("f", "Hz", [1000, 20]), ("U", "V", [5.1, 5.2]), ("I", "mA", [0.2, 0.4])]
TABS = "1000\t5.1\t0.2\n20\t5.2\t0.4\n"
COMMAS, SEMICOLONS, SPACED = (TABS.replace("\t", mark) for mark in ",; ")

MISALIGNED = {
    "double tabs": "f (Hz)\t\tU (V)\t\tI (mA)\n" + TABS,
    "one double tab": "f (Hz)\t\tU (V)\tI (mA)\n" + TABS,
    "a tab in front": "\tf (Hz)\tU (V)\tI (mA)\n" + TABS,
    "double tabs in the units too": "f\t\tU\t\tI\nHz\t\tV\t\tmA\n" + TABS,
    "double tabs in a comment": "# f (Hz)\t\tU (V)\t\tI (mA)\n" + TABS,
    "double tabs in the readings": "f (Hz)\tU (V)\tI (mA)\n" + TABS.replace("\t", "\t\t"),
    "tabs as needed": "f (Hz)\tU (V)\tI (mA)\n1000\t5.1\t0.2\n20\t\t5.2\t0.4\n",
    "commas over semicolons": "f(Hz), U(V), I(mA)\n" + SEMICOLONS,
    "semicolons over tabs": "f (Hz);U (V);I (mA)\n" + TABS,
    "tabs over commas": "f (Hz)\tU (V)\tI (mA)\n" + COMMAS,
    "spaces over tabs": "f (Hz)   U (V)   I (mA)\n" + TABS,
    "single spaces over commas": "f (Hz) U (V) I (mA)\n" + COMMAS,
    "commas over spaces": "f (Hz), U (V), I (mA)\n" + SPACED,
    "commas in a comment over spaces": "# f (Hz), U (V), I (mA)\n" + SPACED,
    "a comma before each unit": "f, Hz,U, V,I, mA\n" + COMMAS,
    "a title, then a comment": "*gain 0.02  # shared, about 2%\n# f(Hz) U(V) I(mA)\n" + SPACED,
    "a remark": "f (Hz), U (V), I (mA), R = 10 kΩ\n" + COMMAS,
    "a remark with a decimal comma": "f (Hz),U (V),I (mA),c = 0,2 mol/L\n" + COMMAS,
    "settings over nothing": "f,U,I,Start,Increment,\nHz,V,mA,-2e-03,1e-03\n" + COMMAS,
    "a NUL before cells": "f\tU\tI\n\0Hz\t( V )\t( mA )\n\0" + TABS,
    "a NUL after each line": "f (Hz),U (V),I (mA)\n" + COMMAS.replace("\n", "\0\n"),
}


@pytest.mark.parametrize("kind", MISALIGNED)
def test_misaligned_headings(kind):
    assert read(MISALIGNED[kind].encode()) == OHM


@pytest.mark.parametrize(
    ("saved", "expected"),
    [
        (
            '"Time (s) Run #1";"Angle (rad) Run #1"\r\n0,00;0,10\r\n0,05;0,12\r\n',
            [("Time Run #1", "s", [0, 0.05]), ("Angle Run #1", "rad", [0.1, 0.12])],
        ),
        (
            'MIN=0\t-1\nMAX=10\t1\nDEF="Time" t / s\t"Voltage" U_A1 / V\n0\t0,15\n0,1\t0,25\n',
            [("Time t", "s", [0, 0.1]), ("Voltage U_A1", "V", [0.15, 0.25])],
        ),
        (
            "X,CH1,Start,Increment,\nSequence,Volt,-2.0e-03,1.0e-03\n0,1.00e-01,\n1,3.00e-01,\n",
            [("X", None, [0, 1]), ("CH1", "Volt", [0.1, 0.3])],
        ),
        (
            "CH1,Start,Increment,\nVolt,-2.0e-03,1.0e-03\n1.00e-01,\n3.00e-01,\n",
            [("CH1", "Volt", [0.1, 0.3])],
        ),
        (
            "T (K),phase(0:gas,1:liquid),P (bar)\n290.5,0,1.2\n291.5,1,1.4\n",
            [
                ("T", "K", [290.5, 291.5]),
                ("phase(0:gas,1:liquid)", None, [0, 1]),
                ("P", "bar", [1.2, 1.4]),
            ],
        ),
        (
            "t (s);U (V);\n;up;down\n0;1;2\n1;3;4\n",
            [("t", "s", [0, 1]), ("U up", "V", [1, 3]), ("U down", "V", [2, 4])],
        ),
        (
            "V (mL);pH;\n;1;2\n0;2,9;3\n1;3,3;3,4\n",
            [("V", "mL", [0, 1]), ("pH 1", None, [2.9, 3.3]), ("pH 2", None, [3, 3.4])],
        ),
    ],
)
def test_the_headings_of_instruments_and_merged_cells(saved, expected):
    assert read(saved) == expected


@pytest.mark.parametrize("between", [",,", ","])
def test_settings_listed_beside_the_readings(between):
    settings = ["Record Length,6,Points", "Sample Interval,1E-3,s", ",,", "Source,CH1,", ",,", ",,"]
    saved = "".join(
        f"{left},{n}E-3,{n / 2}{between}{left},{n}E-3,{6 - n},\n" for n, left in enumerate(settings)
    )
    table, times = kit.read_table(saved), [0, 1e-3, 2e-3, 3e-3, 4e-3, 5e-3]
    volts = [[0, 0.5, 1, 1.5, 2, 2.5], [6, 5, 4, 3, 2, 1]]
    assert [values for _, _, values in content(table)] == [times, volts[0], times, volts[1]]
    assert "Record Length | 6" in table.notes[0]


def test_what_is_no_misalignment_is_left_as_it_is():
    assert numbers("t\tA\tB\n1\t2\n2\t\t3\n") == [[1, 2], [2, None], [None, 3]]
    assert read("\tU\tI\n0\t1\t2\n1\t3\t4\n")[1] == ("U", None, [1, 3])
    assert kit.read_table("TP 3, série 2\n1;2\n3;4\n").names == ("column 1", "column 2")
    assert read("Bench 4\nt (s)\n1\n2\n") == [("t", "s", [1, 2])]
    assert kit.read_table("U (V) / 10;I\n1;2\n3;4\n")[0].unit is None


@pytest.mark.parametrize(
    ("saved", "warning"),
    [
        ("f (Hz)\t\tU (V)\tI (mA)\n" + TABS.replace("\n", "\t\n"), '"I \\(mA\\)" has no readings'),
        ("f (Hz);;U (V);I (mA)\n" + SEMICOLONS, "column 2 have no heading"),
        ("U (V)\tI (mA)\n" + TABS, "fewer headings"),
        ("f\tU\tI\n\0\0\0" + TABS, "Line 2 holds a run"),
    ],
)
def test_headings_that_may_have_slipped_are_pointed_out(saved, warning):
    with pytest.warns(kit.KitWarning, match=warning):
        kit.read_table(saved)


def test_the_way_out_of_slipped_headings():
    assert read("f (Hz)\t\tU (V)\tI (mA)\n" + TABS.replace("\n", "\t\n"), separator=" ") == OHM


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ("t (s)\tU (V)\n1\tabout 0.4\n2\t1.5\n3\t3.0\n", r'"about 0.4" \(line 2, column 2\)'),
        ("t (s)\tU (V)\n1\t0.4\n2\t1.5 maybe\n3\t3.0\n", r'"1.5 maybe" \(line 3, column 2\)'),
        ("t;U\n1;2\n2;3\0\0\0004\n", "Line 3 holds invisible NUL"),
        ("t;U\n1;2\n2;3,\0\0\0004\n5;6\n7;8\n", "NUL"),
    ],
)
def test_a_spoilt_cell_is_named(saved, message):
    with pytest.raises((kit.KitError, kit.KitWarning), match=message):
        kit.read_table(saved)


PENDULUM = [("L", None, [0.2, 0.4, 0.6]), ("T", None, [0.9, 1.27, 1.55])]
ROWS = "L;0.2;0.4;0.6\nT;0.9;1.27;1.55\n"


@pytest.mark.parametrize(
    "saved",
    [
        "TP 3;Groupe A;mardi;\n" + ROWS,
        "Groupe;3\n" + ROWS,
        "Groupe;3;;\n;;;\n" + ROWS,
        "Pendule, groupe 2, mardi\n" + ROWS.replace(";", ","),
        "Pendule, 2024\n" + ROWS.replace(";", ","),
        "Pendule\nL = 0.2, 0.4, 0.6\nT = 0.9, 1.27, 1.55\n",
        "L = [0.2, 0.4, 0.6]\nT = np.array([0.9, 1.27, 1.55])\n",
        "Pendule\nL : 0,2 ; 0,4 ; 0,6\nT : 0,9 ; 1,27 ; 1,55\n",
        "Pendule\nL = 0,2 0,4 0,6\nT = 0,9 1,27 1,55\n",
    ],
)
def test_series_in_rows_under_a_title(saved):
    assert read(saved) == PENDULUM


def test_labels_with_spaces_before_series_in_rows():
    saved = "Titrage\nVolume de soude (mL) 0 0,5 1\npH 2,9 3,1 3,4\n"
    assert read(saved) == [("Volume de soude", "mL", [0, 0.5, 1]), ("pH", None, [2.9, 3.1, 3.4])]


@pytest.mark.parametrize(
    ("saved", "expected"),
    [
        (
            "Étude du pendule simple\n" + ROWS.replace(";", " "),
            [[0.2, 0.4, 0.6], [0.9, 1.27, 1.55]],
        ),
        ("Nom;Dupont;Date;12/03/2024\n" + ROWS, [[0.2, 0.4, 0.6], [0.9, 1.27, 1.55]]),
        ("Chute\n0;1;2;3;4\n0;5;20;44;78\n", [[0, 1, 2, 3, 4], [0, 5, 20, 44, 78]]),
    ],
)
def test_a_direction_that_rests_on_little_is_said(saved, expected):
    with pytest.warns(kit.KitWarning, match='layout="rows"'):
        assert numbers(saved) == expected
    assert numbers(saved, layout="rows") == expected


@pytest.mark.parametrize(
    "saved", ["tube;lot;rang;poste\nA;1;2;3\nB;4;5;6\n", "who;m;V;T\nJ;1;2;3\nP;4;5;6\n"]
)
def test_samples_and_initials_name_no_series(saved):
    assert numbers(saved) == [[1, 4], [2, 5], [3, 6]]


def test_elements_name_no_series():
    assert numbers("Fe;1;2\nCu;3;4\nH;5;6\nO;7;8\n") == [[1, 3, 5, 7], [2, 4, 6, 8]]
