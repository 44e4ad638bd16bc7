"""The bulk of a long text, read by NumPy at once rather than cell by cell.

A line is plain if it holds only bare numbers and empty cells. What the reader decides about a
number depends on its shape (-99,999), not on its digits, so a few lines are left as text to stand
for the others, and the same rules decide for a long file as for a short one.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from kit.lab.tables.alignment import Line, check_length, cut
from kit.lab.tables.cells import SIMPLE, PlainRows, check_size
from kit.notation.reading import Floats

ENDS = 400
"""So many lines at each end are always left as text: titles, headings and totals are there."""

_BATCH = 500_000
"""In characters."""
_SHAPE = str.maketrans("012345678E", "999999999e")
_GROUPED = re.compile(r"[.,]\d{3}[.,]")
_EXACT_DIGITS = 15
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class _Style:
    """How the plain lines of a text are written."""

    separator: str
    width: int
    marks: str
    missing: set[str]


def ends_of(content: str, first: int) -> list[Line]:
    """The first and the last lines of a text, numbered from `first`; all, if it is short."""
    lines = content.split("\n", 2 * ENDS)
    if len(lines) <= 2 * ENDS:
        return list(enumerate(lines, first))
    rest = lines.pop().rstrip("\n")
    last = rest.rsplit("\n", ENDS)[-ENDS:]
    after = first + len(lines) + rest.count("\n") + 1
    return [*enumerate(lines, first), *enumerate(last, after - len(last))]


def read_plain(
    content: str, ends: list[Line], separator: str, decimal: str | None, missing: set[str]
) -> tuple[list[Line], PlainRows | None]:
    """The lines that are left as text, and the numbers of the others."""
    first, last = ends[0][0], ends[-1][0]
    if len(ends) > last - first:
        return list(enumerate(content.split("\n"), first)), None
    width = Counter(len(cut(line, separator)) for _, line in ends[::10]).most_common(1)[0][0]
    width = max(width, 1)
    check_size(last - first + 1, width)
    style = _Style(separator, width, decimal or ".,", missing)
    texts: list[Line] = []
    places, values = [], []
    start = first
    for batch in _batches(content):
        numbers, as_text, offsets = _read_batch(batch, style)
        lines = np.arange(start, start + len(numbers))
        as_text |= (lines < first + ENDS) | (lines > last - ENDS)
        spans = zip(
            *(part[as_text].tolist() for part in (lines, offsets[:-1], offsets[1:])), strict=True
        )
        texts += [(line, batch[begin : end - 1]) for line, begin, end in spans]
        places.append(lines[~as_text])
        values.append(numbers.compress(~as_text, axis=0))
        start += len(numbers)
    # Beside 1,234.5, a plain 1,234 is above a thousand.
    suspects = (cell for _, line in texts if _GROUPED.search(line) for cell in cut(line, separator))
    if any(map(_GROUPED.search, suspects)):
        return list(enumerate(content.split("\n"), first)), None
    return texts, PlainRows(np.concatenate(places), np.concatenate(values)) if any(
        map(len, places)
    ) else None


def _batches(content: str) -> Iterator[str]:
    start = 0
    while (stop := content.find("\n", start + _BATCH)) >= 0:
        yield content[start:stop]
        start = stop + 1
    yield content[start:]


def _read_batch(batch: str, style: _Style) -> tuple[Floats, NDArray[np.bool_], Integers]:
    """The numbers of the plain lines, which lines must stay as text, and where each starts."""
    known: defaultdict[str, int] = defaultdict(count().__next__)
    shape_of = np.fromiter(map(known.__getitem__, batch.translate(_SHAPE).split("\n")), np.int64)
    check_length(known)
    parts, telling = _analysed(list(known), style)
    plain = parts[0].any(axis=1)[shape_of]
    if style.missing or not plain.all():
        lines = batch.split("\n")
        for code in style.missing:
            plain &= [code not in line for line in lines]
        digits = "\n".join(compress(lines, plain.tolist()))
    else:
        digits = batch
    values = np.full((len(plain), style.width), np.nan)
    if plain.any():
        rows = slice(None) if plain.all() else plain
        values[rows] = _numbers(digits, style.separator, parts, shape_of[plain])

    # A line that lacks a cell is known by its neighbours.
    as_text = ~plain
    as_text[1:] |= ~plain[:-1]
    as_text[:-1] |= ~plain[1:]
    as_text[[0, -1]] = True
    as_text[np.searchsorted(np.maximum.accumulate(shape_of), telling)] = True
    # These digits do matter: 0,125 is no number of thousands, and 1e999 is too large.
    sizes = np.abs(values.T, order="C")
    for found in (sizes == 0, (sizes > 0) & (sizes < 1), np.isinf(sizes)):
        as_text[found.argmax(axis=1)] = True
    lengths = np.array([len(shape) + 1 for shape in known])[shape_of]
    return values, as_text, np.concatenate([[0], np.cumsum(lengths)])


def _analysed(shapes: list[str], style: _Style) -> tuple[Integers, list[int]]:
    """`_parts` for each shape of line and each column, with zeros if the line is not plain.

    Also the shapes that are first to show something: a shape of cell, or a pattern of empty ones.
    """
    parts = np.zeros((len(shapes), style.width, 3), dtype=np.int64)
    telling: list[int] = []
    seen: set[object] = set()
    for at, shape in enumerate(shapes):
        cells = cut(shape, style.separator) if shape.isascii() and '"' not in shape else []
        found = [part for cell in cells if (part := _parts(cell, style.marks))]
        if len(cells) == len(found) == style.width:
            parts[at] = found
            shown = {*enumerate(cells), tuple(bool(cell.strip()) for cell in cells)}
            if not shown <= seen:
                seen |= shown
                telling.append(at)
    return np.moveaxis(parts, 2, 0), telling


@lru_cache(maxsize=1024)
def _parts(shape: str, marks: str) -> tuple[int, int, int] | None:
    """A bare number's count of integers (2 with an exponent), of decimals and of digits."""
    shape = shape.strip(" \t")
    if not shape:
        return 0, 0, 0
    if not SIMPLE.fullmatch(shape) or any(mark in shape for mark in ".," if mark not in marks):
        return None
    mantissa, _, exponent = shape.replace(",", ".").partition("e")
    return 1 + bool(exponent), len(mantissa.partition(".")[2]), mantissa.count("9")


def _numbers(digits: str, separator: str, parts: Integers, shape_of: Integers) -> Floats:
    """The cells of plain lines, each the float nearest to what is written.

    Integers are read several times faster than floats. One of up to 15 digits is exact as a float,
    and so is a power of ten up to 10²², so their product or their ratio is correctly rounded.
    """
    if separator == ", ":
        digits = digits.replace(separator, " ")
    spaces = dict.fromkeys(separator, " ")
    counts, decimals = (part.take(shape_of, axis=0).ravel() for part in parts[:2])
    filled = slice(None) if counts.all() else counts > 0
    numbers = None
    if parts[2].max() <= _EXACT_DIGITS:
        apart = str.maketrans({".": None, ",": None, "e": " ", "E": " ", **spaces})
        integers = np.fromstring(digits.translate(apart), dtype=np.int64, sep=" ")
        powers = -decimals[filled]
        if parts[0].max() > 1:
            lasts = np.cumsum(counts[filled]) - 1
            powers += np.where(counts[filled] > 1, integers[lasts], 0)
            integers = integers[lasts + 1 - counts[filled]]
        if np.abs(powers).max() < len(_EXACT_POWERS):
            scales = _EXACT_POWERS[np.abs(powers)]
            numbers = np.where(powers < 0, integers / scales, integers * scales)
    if numbers is None:
        numbers = np.fromstring(digits.translate(str.maketrans({",": ".", **spaces})), sep=" ")
    values = np.full(len(counts), np.nan)
    values[filled] = numbers
    return values.reshape(len(shape_of), -1)
