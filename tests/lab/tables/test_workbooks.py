"""A workbook is read as its spreadsheet shows it.

files/as_shown.xlsx was written with XlsxWriter, and saved again as xls and ods by LibreOffice 7.4.
"""

import struct
from pathlib import Path

import pytest
import xlsxwriter

import kit
from tests.lab.tables.reading import content, numbers, read

FILES = Path(__file__).parent / "files"


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    return FILES / f"as_shown.{request.param}"


def test_percentages_on_the_first_visible_sheet(book):
    table = kit.read_table(book)
    assert content(table) == [
        ("m", "g", [1.1, 1.2, 1.3]),
        ("yield", "%", [62, 7, 68.5]),  # 0.62 in the format 0.0%
        ("purity", "%", [98, 97, 99]),  # 98 in the format 0" %"
        ("ratio", None, [0.5, 0.5, 0.25]),  # 0.5 in the format 0.0%
    ]
    notes = " ".join(table.notes)
    assert '"draft", is hidden' in notes and 'read: "readings"' in notes and "fractions" in notes


def test_a_hidden_sheet_is_read_by_name_or_with_a_warning(book):
    assert numbers(book, sheet="draft") == [[9, 8]]
    with pytest.warns(kit.KitWarning, match="hidden"):
        assert numbers(book, sheet=-5) == [[9, 8]]


@pytest.mark.parametrize(
    ("sheet", "warning", "expected"),
    [
        ("error", "#DIV/0!", [[1, 3], [2, None]]),
        ("filtered", "hidden.*from line 3", [[1, 7, 3]]),
        ("clock", "seconds", [[90, 3600], [0.5, 0.4]]),
    ],
)
def test_errors_hidden_rows_and_times(book, sheet, warning, expected):
    with pytest.warns(kit.KitWarning, match=warning):
        assert numbers(book, sheet=sheet) == expected


def test_a_code_for_no_reading_among_stored_numbers(book):
    assert numbers(book, missing=97)[2] == [98, None, 99]


def test_percentages_in_rows_and_in_part_of_a_column(tmp_path):
    path = tmp_path / "yields.xlsx"
    with xlsxwriter.Workbook(path) as book:
        percent = book.add_format({"num_format": 9})
        rows, mixed = book.add_worksheet(), book.add_worksheet()
        rows.write_column("A1", ["m (g)", "% yield"])
        rows.write_row("B1", [1, 2, 3])
        rows.write_row("B2", [0.29, 0.57, 0.58], percent)
        mixed.write_column("A1", ["yield (%)", 0.62])
        mixed.write("A3", 0.65, percent)
    assert read(path)[1] == ("% yield", "%", [29, 57, 58])
    with pytest.warns(kit.KitWarning, match=r'"65 %" \(line 3'):
        assert numbers(path, sheet=1) == [[0.62, 65]]


def test_merged_headings():
    assert read(FILES / "merged_headings.xlsx") == [
        ("V", "mL", [0, 1, 2]),
        ("pH trial A", None, [2.9, 3.3, 3.8]),
        ("pH trial B", None, [3, 3.4, 3.7]),
    ]


def test_an_xls_as_phyphox_saves_it():
    expected = [("Time", "s", [0, 0.02, 0.04]), ("Rotation x", "rad/s", [0.1, 0.2, 0.3])]
    assert read(FILES / "phyphox_excel.xls") == expected


def test_an_xls_whose_sectors_loop():
    saved = bytearray((FILES / "as_shown.xls").read_bytes())
    (table,) = struct.unpack_from("<i", saved, 60)  # the sector that chains the short sectors
    saved[512 * (table + 1) : 512 * (table + 2)] = bytes(512)  # each now leads to the first
    struct.pack_into("<i", saved, 56, len(saved))  # the size under which a stream uses them
    with pytest.raises(kit.KitError, match="damaged"):
        kit.read_table(saved)
