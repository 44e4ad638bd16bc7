"""A long text is read in bulk, to the same result as cell by cell."""

import re
import subprocess
import sys
import warnings
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.lab.tables import plain_lines
from tests.lab.tables.reading import content
from tests.sweeps import sweep


@pytest.mark.parametrize("spelling", ["{:.4f}", "{:+.9E}", "{:.15g}", "{!r}", "{:.18e}", "{:.0f}"])
@pytest.mark.parametrize(("separator", "mark"), [",.", ";,", "\t,", " .", (", ", ".")])
def test_each_number_is_the_nearest_float(spelling, separator, mark):
    rng = np.random.default_rng(1)
    drawn = rng.normal(size=(1500, 2)) * 10.0 ** rng.integers(-6, 7, size=(1500, 2))
    cells = [[spelling.format(number) for number in row] for row in drawn.tolist()]
    lines = [separator.join(cell.replace(".", mark) for cell in row) for row in cells]
    table = kit.read_table("\n".join([f"x{separator}y", *lines]))
    assert np.column_stack(table.columns).tolist() == [list(map(float, row)) for row in cells]


def unquoted(message):
    """An excerpt spells a number that was read in bulk as Python does."""
    return re.sub('"[^"]*["…]', "", message)


def outcome(saved, ends, **options):
    """All that the user gets, when `ends` lines at each end are left as text."""
    with (
        mock.patch.multiple(plain_lines, ENDS=ends, _BATCH=150),
        warnings.catch_warnings(action="ignore", category=kit.KitWarning),
    ):
        try:
            table = kit.read_table(saved.encode(), **options)
        except kit.KitError as refusal:
            return unquoted(str(refusal))
    return content(table), [unquoted(note) for note in table.notes]


USUAL = [["1", "25"], ["1.5", "-12.25", "3e2"], ["1,5", ""], ["1.013", "2.500"], ["1,013"], [""]]
ODD = ["", "998", "0,125", "0.000", "1,234.5", "2,5", "oops", "NaN", "1e999", "-999", "3 g", "#N/A"]


@settings(max_examples=sweep(150))
@given(
    columns=st.lists(st.sampled_from(USUAL), min_size=2, max_size=3),
    odd_cells=st.dictionaries(st.integers(0, 119), st.sampled_from(ODD), max_size=2),
    odd_lines=st.dictionaries(
        st.integers(0, 39), st.sampled_from(["", "# rinsed", "7", "mean", '"1']), max_size=1
    ),
    heading=st.sampled_from(["a|b|c", "a||b|c", "a|b", "Title"]),
    separator=st.sampled_from(";\t, "),
    options=st.sampled_from([{}, {}, {"decimal": ","}, {"missing": -999}, {"lines": (3, 38)}]),
)
def test_bulk_or_cell_by_cell(columns, odd_cells, odd_lines, heading, separator, options):
    def line(row):
        cells = (
            odd_cells.get(3 * row + at, usual[row % len(usual)]) for at, usual in enumerate(columns)
        )
        return odd_lines.get(row, separator.join(cells))

    saved = "\n".join([heading.replace("|", separator), *map(line, range(40))])
    options = {**options, "separator": separator}
    assert outcome(saved, 2, **options) == outcome(saved, 100, **options)


def test_a_fault_deep_in_a_long_file_is_named_by_its_line():
    lines = ["t (s);U (V)", *(f"{n};{n},5" for n in range(60_000))]
    lines[41_234] = "41233;4l233,5"
    with pytest.raises(kit.KitError, match="line 41235, column 2"):
        kit.read_table("\n".join(lines))


def test_pandas_is_not_loaded():
    script = (
        "import kit, sys; kit.read_table('a;b\\n' + '1;2\\n' * 5000);"
        "sys.exit(bool({'pandas', 'xlrd'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=100).returncode == 0
