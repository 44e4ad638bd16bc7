"""Workbooks and Regressi's files, all made here."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter

import kit
from tests.lab.tables.reading import content, numbers, read


def xlsx(**sheets):
    """Each sheet maps a cell to the row that starts there."""
    stream = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(stream, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cell, row in rows.items():
                if isinstance(row, tuple):
                    sheet.write_formula(cell, row[0], None, row[1])
                else:
                    sheet.write_row(cell, row)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def ods(rows, prologue=""):
    def cell(value):
        if isinstance(value, str):
            if value.startswith("<"):
                return value
            kind = 'office:value-type="string"'
            return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(
        row
        if isinstance(row, str)
        else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"{prologue}<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Feuille1">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


BOOK = xlsx(
    Notes={"A1": ["Bench 4"]},
    Titration={"B2": ["Lab 3"], "B4": ["NaOH ml ", "pH"], "B5": [0, 2.2], "B6": [0.5, "2,3"]},
    Masses={"A1": ["m (g)", 1.5, 1.6], "D1": ("=C1+0.1", 1.7)},
)


def test_sheets_by_number_and_by_name():
    expected = [("NaOH", "ml", [0, 0.5]), ("pH", None, [2.2, 2.3])]
    assert read(BOOK, sheet=1) == read(BOOK, sheet="titration") == expected
    assert read(BOOK, sheet=-1) == [("m", "g", [1.5, 1.6, 1.7])]
    assert kit.read_table(BOOK, sheet=1).sheets == ("Notes", "Titration", "Masses")


@pytest.mark.parametrize("sheet", [0, 3, "Mass", 1.5, None, True])
def test_a_sheet_with_no_table_lists_the_others(sheet):
    with pytest.raises(kit.KitError, match='"Notes", "Titration", "Masses"'):
        kit.read_table(BOOK, sheet=sheet)


def test_a_workbook_counts_lines_as_its_spreadsheet_does():
    book = xlsx(S={"C5": ["a", "b"], "C6": [1, 2], "C7": [2, datetime.date(2024, 5, 2)]})
    with pytest.raises(kit.KitError, match=r"line 7, column 4\) is a date"):
        kit.read_table(book)
    assert numbers(book, lines=(5, 6)) == [[1], [2]]


def test_errors_in_a_workbook_are_counted_for_their_own_sheet():
    rows = {"A1": ["a", "b"], "A2": [1, 2], "A3": [3]}
    book = xlsx(Good=rows, Bad={**rows, "B3": ("=1/0", "#DIV/0!")})
    assert numbers(book) == [[1, 3], [2, None]]
    with pytest.warns(kit.KitWarning, match="1 in all"):
        assert numbers(book, sheet="Bad") == [[1, 3], [2, None]]


def test_ods_with_an_empty_first_column_and_a_million_empty_rows():
    gap = "<table:table-cell/>"
    padding = (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    book = ods([[gap, "Tension échantillon (Volt)", "n"], [gap, -1e-5, 1], [gap, 2e-5, 2], padding])
    assert read(book) == [("Tension échantillon", "Volt", [-1e-5, 2e-5]), ("n", None, [1, 2])]


def test_an_error_in_an_ods_is_said():
    wrong = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        "</table:table-cell>"
    )
    with pytest.warns(kit.KitWarning, match="#DIV/0!"):
        assert numbers(ods([["a", "b"], [1, 2], [3, wrong]])) == [[1, 3], [2, None]]


RW3 = (
    b"EVARISTE REGRESSI WINDOWS 1.0\r\n"
    b"\xa33 NOM VAR\r\nn\r\nY\r\n\x88\r\n"
    b"\xa33 GENRE VAR\r\n0\r\n1\r\n0\r\n"
    b"\xa33 UNITE VAR\r\n\r\n\r\nm\xaa\xb9\r\n"
    b"\xa30 GRAPHE VAR\r\n&1 X\r\nn\r\n"
    b"\xa31 PAGE COMMENT\r\nHydrog\xe8ne\r\n"
    b"&2 VALEUR VAR\r\n 3.00000000000000E+0000  6.50000000000000E-0007 \r\n"
    b" 4.00000000000000E+0000  4.90000000000000E-0007 \r\n"
    b"&2 INCERT VAR\r\n   Nan  5.00000000000000E-0010 \r\n   Nan  6.00000000000000E-0010 \r\n"
    b"\xa31 PAGE COMMENT\r\n\r\n"
    b"&1 VALEUR VAR\r\n 5.00000000000000E+0000    Nan \r\n"
)


def test_regressi_pages_letters_and_uncertainties():
    table = kit.read_table(RW3, sheet="Hydrogène")
    assert content(table) == [("n", None, [3, 4]), ("λ", "m⁻¹", [6.5e-7, 4.9e-7])]
    assert table["n"].u is None and table["λ"].u.tolist() == [5e-10, 6e-10]
    assert table.sheets == ("Hydrogène", "page 2")
    assert '"Y"' in table.notes[0] and "u(λ)" in str(table)
    assert numbers(RW3, sheet=1) == [[5], [None]]


def test_rw3_as_other_software_writes_it():
    exported = (
        "EVARISTE REGRESSI WINDOWS 1.0\n£2 NOM VAR\nt\nθ\n£2 UNITE VAR\ns\n°\n"
        "£1 PAGE COMMENT\n\n&2 VALEUR VAR\n0\t1.5\n0.1\t\n"
    )
    assert read(exported.encode()) == [("t", "s", [0, 0.1]), ("θ", "°", [1.5, None])]


RXML = """<Regressi>
<VARIABLE Nom="τ"><Unite>s</Unite><Valeur Page="1">1 4.4E17 NAN</Valeur>
<Valeur Page="2">7</Valeur></VARIABLE>
<VARIABLE Nom="Z"><Unite></Unite><Valeur Page="1">84 86 88</Valeur>
<Valeur Page="2">90</Valeur></VARIABLE>
<CONSTANTE Nom="r0"><Unite>m</Unite><Valeur Page="1">1.4E-15</Valeur></CONSTANTE>
</Regressi>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_rxml(encoding):
    saved = f'<?xml version="1.0" encoding="{encoding}"?>\n{RXML}'.encode(encoding)
    assert read(saved) == [("τ", "s", [1, 4.4e17, None]), ("Z", None, [84, 86, 88])]
    assert numbers(saved, sheet=1) == [[7], [90]]
    assert '"r0"' in kit.read_table(saved).notes[0]


ENTITY = '<!DOCTYPE a [<!ENTITY a "1 1 1"><!ENTITY b "&a; &a; &a;">]>'
REFUSED = {
    "cut workbook": (BOOK[:-200], "damaged"),
    "damaged xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
    "cut rw3": (RW3[: RW3.index(b" 4.0000")], "cut off at line"),
    "rw3 that miscounts": (RW3.replace(b"&2 VALEUR", b"&1 VALEUR"), "damaged"),
    "cut rxml": (RXML[:-30].encode(), "cut off"),
    "rxml with a word": (RXML.replace("86", "x").encode(), '"x"'),
    "entities in rxml": ((ENTITY + RXML.replace("84", "&b;")).encode(), "entities"),
    "entities in UTF-16": ((ENTITY + RXML.replace("84", "&b;")).encode("utf-16"), "entities"),
    "entities in ods": (ods([["a"], [1]], ENTITY), "entities"),
    "latispro": ('<BLOC-COURBES TYPE="TCourbes2D">\n<C0>3FF0</C0>'.encode("utf-16"), "LatisPro's"),
    "a document": (zipped({"word/document.xml": "<w/>"}), "export the table as CSV"),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\r1;2\n", "export the table as CSV"),
    "a web page": (b"<!DOCTYPE html><html>\n1\n2\n</html>", "export the table as CSV"),
    "a notebook": (b'{\n "cells": [\n1,\n2\n]}', "export the table as CSV"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refused_files(kind):
    saved, message = REFUSED[kind]
    with pytest.raises(kit.KitError, match=message):
        kit.read_table(saved)


@pytest.mark.parametrize(("name", "software"), [("a.ltp", "LatisPro"), ("a.LAB", "Jeulin")])
def test_native_files_say_how_to_export(tmp_path, name, software):
    (tmp_path / name).write_bytes(b"1 2\n3 4\n")
    with pytest.raises(kit.KitError, match=f"{software}.*Export"):
        kit.read_table(tmp_path / name)
