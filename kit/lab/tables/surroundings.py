"""What lies around the readings: settings, other tables, means and totals. All of it is noted."""

import re
from itertools import pairwise

import numpy as np

from kit.lab.tables.cells import EMPTY, NUMBER, TEXT, Cells, numeric_columns
from kit.lab.tables.notes import Notes
from kit.notation.errors import error, quoted

SUMMARY = re.compile(
    r"(?:.*\W)?(?:moy(?:enne)?|mean|average|avg|tota(?:l|ux)|somme|sum|[ée]cart.?type|st\.? ?dev"
    r"|std|sd|standard deviation|variance|m[ée]diane?|incertitude|uncertainty|[ée]tendue"
    r"|mittelwert|summe)s?(?:\W.*)?|(?:min|max)(?:imum)?\W*",
    re.IGNORECASE,
)


def without_settings(cells: Cells, notes: Notes) -> Cells:
    """Oscilloscopes list their settings, each a label and a value, to the left of the readings."""
    words, numbers = cells.kinds == TEXT, cells.kinds >= NUMBER
    for place in np.flatnonzero((words.sum(axis=0) > 1) & ~numbers.any(axis=0)).tolist():
        labels = words[:, place]
        stop = place + 1
        while stop < min(place + 3, words.shape[1]) and not cells.kinds[~labels, stop].any():
            stop += 1
        if stop == words.shape[1] or not numbers[:, place:stop].any():
            continue
        # The readings start on the first label's line, and go on where there is no label.
        readings = numbers[:, stop]
        if readings[labels].all() and (readings & ~labels).sum() > 2:
            settings = cells.part(np.flatnonzero(labels), slice(place, stop))
            doubt = not words[:, place + 1 : stop].any()
            column = cells.column_places[place]
            notes.say("side", doubt=doubt, column=column, given=quoted(settings.excerpt()))
            cells = cells.taken_as(EMPTY, (slice(None), slice(place, stop)))
    return cells


def check_breaks(group: Cells, runs: list[tuple[int, int]]) -> None:
    """Words in the midst of the readings, with no empty row: a lost reading, or a new series?"""
    for (start, stop), (resume, end) in pairwise(runs):
        before, after = group.kinds[start:stop], group.kinds[resume:end]
        if not (group.kinds[stop:resume] != EMPTY).any(axis=1).all():
            continue
        numeric = numeric_columns(before)
        settings = start < 2 and not numeric[0] and not group.kinds[:start, 1:].any()
        if np.array_equal(numeric, numeric_columns(after)) and not settings:
            words = group.part(slice(stop, stop + 1))
            if SUMMARY.fullmatch(words.excerpt()[:200]):
                continue
            first, last = group.row_places[[0, stop - 1]]
            raise error(
                "tables.words_between",
                line=group.row_places[stop],
                given=quoted(words.excerpt()),
                first=first,
                last=last,
            )


def say_others(group: Cells, runs: list[tuple[int, int]], chosen: int, notes: Notes) -> None:
    """Every row above and below the table is accounted for."""
    stop = runs[chosen][1]
    for place, (start, end) in enumerate(runs):
        if place == chosen:
            continue
        top = runs[place - 1][1] if place else 0
        other = group.part(slice(top, end)).filled()
        numeric = numeric_columns(group.kinds[start:end])
        alike = np.array_equal(numeric, numeric_columns(group.kinds[slice(*runs[chosen])]))
        notes.say(
            "other_block",
            doubt=bool(alike or (end - start > 1 and (numeric[0] or numeric.sum() > 1))),
            span=other.span(),
            given=quoted(other.excerpt()),
            first=other.row_places[0],
            last=other.row_places[-1],
        )
    end = runs[-1][1]
    touching = end == stop < len(group.kinds) and bool((group.kinds[end] != EMPTY).any())
    say_around(group.part(slice(end, None)), notes, doubt=touching)


def say_around(cells: Cells, notes: Notes, *, doubt: bool = False) -> None:
    """Note the rows that hold something."""
    cells = cells.filled()
    if len(cells.kinds):
        notes.say("aside", doubt=doubt, span=cells.span(), given=quoted(cells.excerpt()))


def without_summary(body: Cells, notes: Notes) -> Cells:
    """Last rows that start with a word are a mean or a total, not readings."""
    kinds = body.kinds
    leading = np.argmax(kinds != EMPTY, axis=1)
    worded = kinds[np.arange(len(kinds)), leading] == TEXT
    tail = len(kinds) - int(np.argmin(worded[::-1])) if not worded.all() else 1
    for row in range(max(tail, len(kinds) - 30), len(kinds)):
        place = int(leading[row])
        in_margin = not kinds[:row, : place + 1].any() and row > 2
        if in_margin or SUMMARY.fullmatch(body.word(row, place)[:200]):
            summary = body.part(slice(row, None))
            notes.say(
                "summary",
                doubt=True,
                span=summary.span(),
                given=quoted(summary.excerpt()),
            )
            return body.part(slice(0, row))
    return body
