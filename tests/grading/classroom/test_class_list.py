"""Class lists as teachers have them. The names are those of minerals and trees."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

import kit
from kit.grading.classroom.class_list import parse_class_list
from tests.sweeps import sweep

NAMES = ["QUARTZ Érable", "MICA Frêne-Orme", "D'OPALE Hêtre"]
ROWS = "QUARTZ{0}Érable\nMICA{0}Frêne-Orme\nD'OPALE{0}Hêtre\n"


def read(content, field="name"):
    raw = content if isinstance(content, bytes) else content.encode()
    return [getattr(one, field) for one in parse_class_list(raw, "list")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"])
@pytest.mark.parametrize(
    "written",
    [
        "Nom;Prénom\n" + ROWS.format(";"),
        "Liste des élèves;\nTerminale 3;\n;\nNOM;PRÉNOM\n"
        + ROWS.format(";")
        + "\nTotal : 3 élèves\n",
        "Students\nSurname,First name\n" + ROWS.format(","),
        "sep=;\nNom de famille;Prénom\n" + ROWS.format(";"),
        "Élèves\tNé(e) le\n" + "".join(f"{name}\t01/02/2009\n" for name in NAMES),
        "Nom Prénom\n" + ROWS.format(" "),
        "Élève,\n" + ROWS.format(" ").replace("\n", ",\n"),
        "Physique-chimie\n\n" + ROWS.format(" "),
        "Classe de 1re B\n" + ROWS.format(" "),
        ROWS.format(" "),
        ROWS.format(";").replace("\n", "\r\n"),
        "".join(f"{n};{row}\n" for n, row in enumerate(ROWS.format(";").splitlines(), 1)),
    ],
)
def test_the_names_are_read_in_order(written, encoding):
    assert read(written.encode(encoding)) == NAMES


def test_a_workbook_with_a_title_numbers_and_pairs():
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(1, 1, "TP de chimie")
        sheet.write_row(3, 1, ["Prénom", "Nom", "N° étudiant", "Binôme", "Classe"])
        for line, name in enumerate(NAMES):
            sheet.write_row(4 + line, 1, [*name.split()[::-1], 20260 + line, 1 + line // 2, "TG3"])
    assert read(stream.getvalue()) == NAMES
    assert read(stream.getvalue(), "identifier") == ["20260", "20261", "20262"]
    assert read(stream.getvalue(), "group") == ["1", "1", "2"]


def test_half_of_a_class_is_no_pair():
    rows = "".join(f"s{n:02};{'AB'[n % 2]}\n" for n in range(12))
    assert set(read("Nom;Groupe\n" + rows, "group")) == {""}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "from 1 to"),
        ("Nom;Prénom\n", "from 1 to"),
        ("a;b;c\nd;e;f\n", "Add a row of titles"),
        ("12\n13,5\n", "in place of a name"),
        (b"PK\x03\x04 cut off", "cannot be read"),
        (b"%PDF-1.4", "cannot be read"),
    ],
)
def test_anything_else_is_refused_with_its_cause(content, said):
    with pytest.raises(kit.KitError, match=said):
        read(content)


@settings(max_examples=sweep(200))
@given(st.binary(max_size=40) | st.text('Nom;,"\t\n\r1é ', max_size=30))
def test_any_bytes_give_names_or_a_clear_error(content):
    try:
        assert all(read(content))
    except kit.KitError as refusal:
        assert "list" in str(refusal)
