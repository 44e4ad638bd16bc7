"""Where the table is in a grid: its headings, its direction, and what lies around it."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kit.lab.tables.cells import (
    BROKEN,
    EMPTY,
    NUMBER,
    SIMPLE,
    TEXT,
    WITH_UNIT,
    Cells,
    numeric_columns,
)
from kit.lab.tables.headings import headings_of, is_unit_cell, name_and_unit, share_of_quantities
from kit.lab.tables.notes import Notes
from kit.lab.tables.surroundings import (
    SUMMARY,
    check_breaks,
    say_around,
    say_others,
    without_settings,
    without_summary,
)
from kit.notation.errors import error, quoted

_MOST_BLOCKS = 1000
_DEEPEST_HEADING = 60
_SAMPLE = 200

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Block:
    """Series of readings, one to a column of `body`, with the headings above them."""

    body: Cells
    names: list[str]
    units: list[str]
    named: bool
    lines: tuple[int, int]
    """The first and last line of the file that it takes, headings included."""


def find_blocks(cells: Cells, layout: str | None, notes: Notes) -> list[Block]:
    """The table: one block, or several that stand side by side under one row of headings."""
    cells = without_settings(cells, notes)
    groups = [
        cells.part(slice(None), slice(start, stop))
        for start, stop in _stretches((cells.kinds != EMPTY).any(axis=0))
    ]
    counts = [int((group.kinds >= NUMBER).sum()) for group in groups]
    if not any(counts):
        if not groups:
            raise error("tables.empty")
        raise error("tables.no_numbers", given=quoted(cells.excerpt()))
    main = counts.index(max(counts))
    table = _block(groups[main], layout, notes)
    blocks = []
    for place, group in enumerate(groups):
        beside = table if place == main else _beside(group, table, notes)
        if beside is not None:
            blocks.append(beside)
            continue
        column = int(group.column_places[0])
        doubt = bool(((group.kinds[1:] >= NUMBER) & (group.kinds[:-1] >= NUMBER)).sum() > 2)
        notes.say("side", doubt=doubt, column=column, given=quoted(group.excerpt()))
    return blocks


def _stretches(mask: Mask) -> list[tuple[int, int]]:
    """Where each run of True starts and stops."""
    edges = np.flatnonzero(np.diff(np.concatenate(([False], mask, [False]))))
    if len(edges) > 2 * _MOST_BLOCKS:
        raise error("tables.scattered")
    return [(int(start), int(stop)) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _beside(group: Cells, table: Block, notes: Notes) -> Block | None:
    """The rest of the table, beyond an empty column: it has the same headings' row, and no text."""
    if table.body.turned:
        return None
    body = group.part(np.searchsorted(group.row_places, table.body.row_places))
    numbers = body.kinds >= NUMBER
    rows, columns = np.asarray(numbers.any(axis=1)), np.asarray(numbers.any(axis=0))
    below = group.kinds[group.row_places > table.lines[1]]
    if not rows[:2].all() or (body.kinds == TEXT).any() or (below != EMPTY).any():
        return None
    start = int(np.searchsorted(group.row_places, body.row_places[0]))
    names, units, used = headings_of(group.part(slice(0, start)), columns)
    if bool(used) != table.named or (not used and len(rows) > 2 * rows.sum()):
        return None
    say_around(group.part(np.setdiff1d(np.arange(start), used)), notes)
    return replace(table, body=body, names=names, units=units)


def _with_numbers_as_headings(group: Cells) -> Cells:
    """A row of headings may hold numbers, which would make it the first row of readings."""
    for row in range(min(len(group.kinds) - 2, _DEEPEST_HEADING)):
        kinds = group.kinds[row : row + _SAMPLE]
        if (kinds[0] >= NUMBER).any() and _is_heading(group, row, numeric_columns(kinds[1:])):
            group = group.taken_as(TEXT, (row, slice(None)))
        elif (kinds[0] == NUMBER).all():
            break
    return group


def _is_heading(group: Cells, row: int, numeric: Mask) -> bool:
    """Whether a row with numbers heads the `numeric` columns."""
    over, under = group.kinds[row : row + 2, numeric]
    if not numeric.any() or (row and (group.kinds[row - 1, numeric] >= NUMBER).any()):
        return False

    def cells(at: int) -> list[str]:
        return [group.word(at, place) for place in np.flatnonzero(numeric).tolist()]

    def are_units(at: int) -> bool:
        return all(map(is_unit_cell, cells(at))) and max(map(len, cells(at))) > 1

    if (over == TEXT).all():  # "Volt,Volt,-2e-3": the number is a setting, with nothing under it
        return bool((under >= NUMBER).all()) and (len(over) > 1 or are_units(row))
    if len(over) < 2 or not (over[1:] == NUMBER).all():
        return False
    numbers = cells(row)[1:]
    if over[0] == TEXT:  # "x-axis,1,2" over "second,Volt,Volt"
        return all(map(str.isdigit, numbers)) and bool((under == TEXT).all()) and are_units(row + 1)
    if over[0] != EMPTY or not row or numbers != [str(count) for count in range(1, len(over))]:
        return False
    higher = cells(row - 1)  # ";1;2;3" under "V;pH;;": trials, under a merged cell
    return all(higher[:2]) and not all(higher)


def _runs(group: Cells) -> list[tuple[int, int]]:
    """Stretches of rows of readings. Empty rows do not end one; a row of words does."""
    readings = np.asarray((group.kinds >= BROKEN).any(axis=1))
    words = (group.kinds == TEXT).any(axis=1) & ~readings
    filled = np.asarray((group.kinds != EMPTY).any(axis=1))
    runs = []
    for start, stop in _stretches(~words):
        if readings[start:stop].any():
            rows = start + np.flatnonzero(filled[start:stop])
            first = start + int(np.argmax(readings[start:stop]))
            # Dashes under the headings are units that are lacking, not readings.
            dashes = all(group.word(rows[0], at) in "--/" for at in range(group.kinds.shape[1]))
            runs.append((first if dashes else int(rows[0]), int(rows[-1]) + 1))
    return runs


def _block(group: Cells, layout: str | None, notes: Notes) -> Block:
    group = _with_numbers_as_headings(group)
    runs = _runs(group)
    sizes = [int((group.kinds[start:stop] >= NUMBER).sum()) for start, stop in runs]
    chosen = sizes.index(max(sizes))
    start, stop = runs[chosen]
    top = runs[chosen - 1][1] if chosen else 0
    series = _past_titles(group, start, stop)
    numeric = numeric_columns(group.kinds[start:stop])
    names, units, used = headings_of(group.part(slice(top, start)), numeric)
    used = [top + row for row in used]
    turned = layout == "rows" or (
        layout is None and _in_rows(group.part(slice(series, stop)), names, bool(used), notes)
    )
    if not turned:
        check_breaks(group, runs)
        start = _past_settings(group, start, stop, bool(used))
        if not used and _starts_with_headings(group.kinds[start:stop]):
            names = [group.word(start, at) for at in range(len(names))]
            if (group.kinds[start, numeric] == NUMBER).any():
                notes.say("numbers_as_names", doubt=True, line=group.row_places[start])
            used, start = [start], start + 1
    else:
        # A word over the last columns ("mean") is kept in sight, to know them for a summary.
        near = used[:1] or [row for row in (series - 1,) if row >= top]
        start, used = series, [row for row in near if _heads_columns(group, row)]
    lines = int(group.row_places[min([*used, start])]), int(group.row_places[stop - 1])
    say_others(group, runs, chosen, notes)
    say_around(group.part(np.setdiff1d(np.arange(top, start), used)), notes)
    if turned:
        return _turned(group.part(np.array([*used, *range(start, stop)])), lines, notes)
    body = without_summary(group.part(slice(start, stop)).filled(), notes)
    return Block(body, names, units, bool(used), (lines[0], int(body.row_places[-1])))


def _heads_columns(group: Cells, row: int) -> bool:
    """Whether a row above series in rows says something of each reading, unlike a title."""
    words = group.words(row)[1:]
    if (group.kinds[row] >= NUMBER).any():
        return False
    return any(words[-1:]) or any(SUMMARY.fullmatch(word[:200]) for word in words[2:])


def _turned(rows: Cells, lines: tuple[int, int], notes: Notes) -> Block:
    series = rows.filled().transposed()
    first = int(np.argmax((series.kinds >= BROKEN).any(axis=1)))
    names, units, used = headings_of(
        series.part(slice(0, first)), numeric_columns(series.kinds[first:])
    )
    say_around(series.part(np.setdiff1d(np.arange(first), used)), notes)
    notes.say("in_rows")
    body = without_summary(series.part(slice(first, None)).filled(), notes)
    return Block(body, names, units, bool(used), lines)


def _past_titles(group: Cells, start: int, stop: int) -> int:
    """Where series in rows would start: "Group;3" above them is a title, with its one number."""
    counts = (group.kinds[start : min(stop, start + _SAMPLE)] >= NUMBER).sum(axis=1)
    titles = range(start, start + int(np.argmax(counts > 2)))
    for row in titles:
        labelled = group.kinds[row, 0] in (TEXT, EMPTY)
        if counts[row - start] > 1 or not labelled or share_of_quantities([group.word(row, 0)]):
            return start
    return titles.stop


def _in_rows(run: Cells, names: list[str], named: bool, notes: Notes) -> bool:
    """Whether each row is a series: its name is on the left, and any words above are a title."""
    run = run.filled()
    numeric = numeric_columns(run.kinds)
    height, width = len(run.kinds), int(numeric.sum())
    if height == 1 and not named:
        return width > 1
    if not named and width > max(4, 2 * height) and _starts_with_abscissa(run):
        notes.say("wide", doubt=True, rows=height, columns=width)
        return True
    if numeric[0] or not (run.kinds[:, 0] == TEXT).all():
        return False
    labels = [run.word(row, 0) for row in range(min(height, 50))]
    with_units = any(name_and_unit(label)[1] for label in labels)
    few = width > 1 and 1 < len(set(labels)) == height <= width + 1
    quantities = few and share_of_quantities(labels) > 0.5
    if not named:
        return with_units or quantities or width >= height
    headings = [name for name, is_series in zip(names, numeric, strict=True) if is_series and name]
    if 2 * len(headings) <= width:
        return True
    if width < 2 or any(name_and_unit(name)[1] for name in headings):
        return False
    if with_units or (width > height and all(re.fullmatch(r"\D+\d+", name) for name in headings)):
        return True
    if not quantities or width <= height or share_of_quantities(headings) >= 0.5:
        return False
    if len(headings) == width:  # a title has as many words by chance, or the labels are initials
        notes.say("title_or_headings", doubt=True, given=quoted(" | ".join(filter(None, names))))
    return True


def _starts_with_abscissa(run: Cells) -> bool:
    """Whether the first row holds only numbers, that rise from each to the next."""
    words = run.words(0)
    if not all(map(SIMPLE.fullmatch, words)):
        return False
    return bool((np.diff([float(word.replace(",", ".")) for word in words]) > 0).all())


def _past_settings(group: Cells, start: int, stop: int, named: bool) -> int:
    """Skip "Temperature;21" above an empty row, where no heading tells it from the readings."""
    kinds = group.kinds[start:stop]
    gaps = np.flatnonzero(~(kinds != EMPTY).any(axis=1))
    if named or not gaps.size or not numeric_columns(kinds[gaps[0] :])[0]:
        return start
    if not (kinds[: gaps[0], 0] == TEXT).all():
        return start
    return start + int(gaps[0] + np.argmax((kinds[gaps[0] :] != EMPTY).any(axis=1)))


def _starts_with_headings(kinds: NDArray[np.int8]) -> bool:
    """A row of headings may hold numbers: "t;25;50", or "20 °C;30 °C" over bare readings."""
    if len(kinds) < 2:
        return False
    bare = (kinds[1:] == NUMBER).any(axis=0) & ~np.isin(kinds[1:], (TEXT, WITH_UNIT)).any(axis=0)
    return bool(np.isin(kinds[0, bare], (TEXT, WITH_UNIT)).any())
