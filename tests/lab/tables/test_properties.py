"""Any input gives a table or a KitError; a table saved in any way gives its numbers back."""

import csv
import io
import subprocess
import sys
import warnings

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import kit
from kit.lab.tables import cells, source, workbook
from tests.lab.tables.reading import read
from tests.lab.tables.test_formats import BOOK, RW3, RXML, ods, xlsx, zipped
from tests.lab.tables.test_headings import MISALIGNED
from tests.lab.tables.test_layouts import LAYOUTS
from tests.lab.tables.test_workbooks import FILES
from tests.sweeps import sweep

PIECES = [
    *'0159,.;\t\n "#|-()e/',
    *("\n", ";", "12", "1,5", "1.234", "V", "pH", "(mL)", " mL", "NaN", "mean", "1:02:03"),
    *("#N/A", "10^-3", "\r", "sep=;", "1e999", "\u00a0", "²", "\ud800"),
    *("\t\t", "\x00", " = ", "[", "]", "(a,b)", "Volt", "T", 'DEF="t" '),
]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "decimal": st.sampled_from(",."),
        "separator": st.sampled_from([",", ";", " ", ""]),
        "layout": st.sampled_from(["rows", "columns"]),
        "lines": st.just((2, 4)),
        "missing": st.just("V"),
    },
)
TABLE_LIKE = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
CELL = st.sampled_from(["", "", "1", "2,5", "7", "x", "V (mL)", "mL", "-", "3 g", "mean", "1.x"])
GRIDS = st.lists(st.lists(CELL, max_size=5).map(";".join), max_size=7).map("\n".join)


def table_or_refusal(given, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", kit.KitWarning)
        try:
            table = kit.read_table(given, **options)
        except kit.KitError as refusal:
            assert str(refusal)
            return
    assert {len(column) for column in table.columns} == {len(table)} != {0}
    assert str(table) and table._repr_html_()


@settings(max_examples=sweep(700))
@given(st.text() | st.binary() | TABLE_LIKE | GRIDS, OPTIONS)
@example("\x00", {})
@example("~nobody/1", {})
def test_any_text_or_bytes(given, options):
    table_or_refusal(given, **options)


@settings(max_examples=sweep(300))
@given(st.data())
def test_any_damage_to_a_good_file(data):
    books = [BOOK, RW3, RXML.encode(), ods([["a"], [1]]), (FILES / "as_shown.xls").read_bytes()]
    texts = [text.encode() for text in (*LAYOUTS.values(), *MISALIGNED.values())]
    saved = data.draw(st.sampled_from(books) | st.sampled_from(texts))
    start = data.draw(st.integers(0, len(saved)))
    stop = start + data.draw(st.sampled_from([0, 1, 5, len(saved)]))
    table_or_refusal(saved[:start] + data.draw(st.binary(max_size=3)) + saved[stop:])


SPELLINGS = {
    "plain": "{:.2f}".format,
    "exponent": "{:.8E}".format,
    "signed": "{:+.4f}".format,
    "minus sign": lambda x: f"{x:.2f}".replace("-", "−"),
    "grouped": lambda x: f"{x:,.2f}".replace(",", "\u00a0"),
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@settings(max_examples=sweep(250))
@given(
    rows=st.lists(st.tuples(*[st.integers(-(10**7), 10**7)] * 3), min_size=2, max_size=6),
    separator=st.sampled_from(",;\t| "),
    mark=st.sampled_from(",."),
    spelling=st.sampled_from(list(SPELLINGS)),
    encoding=st.sampled_from([*ENCODINGS, "cp1252", "mac_roman", "cp850"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from([[], [["TP 3, série 2"], []], [["Pendule"]], [["TP 3", "Groupe A"]]]),
    in_rows=st.booleans(),
)
def test_a_table_saved_again(
    rows, separator, mark, spelling, encoding, end, quoting, title, in_rows
):
    write = SPELLINGS[
        "plain" if spelling == "minus sign" and encoding not in ENCODINGS else spelling
    ]
    grid = [["Durée (s)", "Température (°C)", "pH"]]
    grid += [[write(n / 100).replace(".", mark) for n in row] for row in rows]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([*title, *(zip(*grid, strict=True) if in_rows else grid)])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The last values", kit.KitWarning)
        found = read(stream.getvalue().encode(encoding))
    columns = [[n / 100 for n in column] for column in zip(*rows, strict=True)]
    assert found == list(
        zip(["Durée", "Température", "pH"], ["s", "°C", None], columns, strict=True)
    )


@settings(max_examples=sweep(150))
@given(
    names=st.permutations(["t (s)", "U (V)", "pH", "x"]),
    width=st.integers(2, 4),
    between=st.sampled_from(["\t", "\t\t", ";", ",", ", ", "   "]),
    separator=st.sampled_from(["\t", "\t\t", ";", ",", " "]),
    start=st.sampled_from(["", "# ", "Bench 4\n", "Bench 4\n# "]),
)
def test_headings_and_readings_cut_in_any_two_ways(names, width, between, separator, start):
    columns = [[place + 0.25, place + 7.5, 0.5] for place in range(width)]
    lines = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    table = kit.read_table("\n".join([start + between.join(names[:width]), *lines]))
    assert [table[name].values.tolist() for name in names[:width]] == columns
    assert len(table.columns) == width


def calls_to_read(rows):
    """Work is counted in Python's calls, which a busy machine does not change."""
    count = 0

    def tally(*_):
        nonlocal count
        count += 1

    saved = "t (s);U (V)\n" + "".join(f"{i},5;-{i}\n" for i in range(rows))
    sys.setprofile(tally)
    try:
        table = kit.read_table(saved)
    finally:
        sys.setprofile(None)
    assert table["U"].values.sum() == -rows * (rows - 1) / 2
    return count


def test_work_grows_in_proportion():
    assert calls_to_read(16_000) <= 8 * calls_to_read(2_000)


CAPPED = """
import resource, sys, pathlib
import kit, python_calamine, kit.lab.tables.reader
pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in sys.argv[1:]:
    try:
        kit.read_table(path)
    except kit.KitError as refusal:
        print(refusal)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is Linux's.")
def test_limits_under_a_cap_on_memory_and_time(tmp_path):
    repeated = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
        "</table:table-row>"
    )
    bomb = zipped({"xl/workbook.xml": "x" * 1000})
    at = bomb.index(b"PK\x01\x02") + 24  # the size that the zip's directory announces
    files = {
        "corners.xlsx": (xlsx(S={"A1": [1], "XFD1048576": [2]}), "too large"),
        "repeated.ods": (ods([repeated]), "too large"),
        "spaces.ods": (ods([['a<text:s text:c="2000000000"/>']]), "Once unpacked"),
        "bomb.xlsx": (
            bomb[:at] + (workbook.LARGEST_UNPACKED + 1).to_bytes(4, "little") + bomb[at + 4 :],
            "Once unpacked",
        ),
        "ragged.csv": (b"1;2\n" * 5000 + b"1;" * 10_000, "too large"),
        "wide.txt": (b"1.5 " * 10_000_000, "too large"),
        "lines.csv": (b"\n" * cells.MOST_CELLS, "too large"),
        "huge.csv": (b"", "larger than 100 MB"),
    }
    for name, (saved, _) in files.items():
        (tmp_path / name).write_bytes(saved)
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(10 * source.LARGEST_FILE)
    command = [sys.executable, "-c", CAPPED, *(str(tmp_path / name) for name in files)]
    said = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert said.returncode == 0, said.stderr
    for line, (_, message) in zip(said.stdout.splitlines(), files.values(), strict=True):
        assert message in line
