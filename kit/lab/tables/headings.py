"""The rows that head a table, and each heading as a name and a unit: V (mL), V/mL, NaOH ml."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from kit.lab.tables.cells import EMPTY, MISSING, TEXT, Cells, is_unit
from kit.notation.errors import error, quoted

_LONGEST_HEADING = 200
_BRACKETED = re.compile(r"(.*?)( ?)(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])")
_INSIDE = re.compile(r"([^()\[\]]+) [(\[]([^()\[\]]+)[)\]] ((?:[^\W\d]{2}|#|n°)[^()\[\]/*×^=]*)")
_QUOTED = re.compile(r'(?:[A-Z]+=)?"([^"]*)"( .*)')
_NO_UNIT = ("", "-", "/", "sequence", "index", "none", "sans unité")
_QUANTITY = re.compile(
    r"[Δδ]?[^\W\d](?:_\w+|\d|²)?|pH|[EUVv][a-z]|(?i:temps|time|dur[ée]e|dates?|masse?|volume"
    r"|longueur|length|distance|hauteur|height|position|angle|vitesse|speed|force|p[ée]riode?"
    r"|fr[ée]quenc[ey]|tension|voltage|intensit[ée]|courant|current|temp[ée]rature|press(?:ion|ure)"
    r"|concentration|absorbance|conductivit[éy])"
)
_FUNCTION = re.compile(r"(?:.*\W)?(?:ln|log|log10|exp|a?sin|a?cos|a?tan|sqrt|racine|abs|f)")
_UNCERTAINTY = ("u", "U", "s", "σ", "Δ", "delta", "Delta")
# After a slash, one letter is as often a symbol (m/V) as a unit (U/V).
_USUAL = re.compile(r"[tTτ]/s|T/K|[UuE]/V|[Ii]/A|m/g|[xyzhdlLr]/m|[FP]/N|[EWQ]/J|P/W|.*/[Ω°%]")


def name_and_unit(heading: str, others: Collection[str] = ()) -> tuple[str, str | None]:
    """`others` are the other columns' names: beside a column C, u(C) is not in coulombs."""
    if len(heading) > _LONGEST_HEADING:
        return heading, None
    if found := _QUOTED.fullmatch(heading):  # CASSY: DEF="Time" t / s
        heading = found[1] + found[2]
    if (found := _INSIDE.fullmatch(heading)) and is_unit(found[2]):  # Capstone: Time (s) Run #1
        return f"{found[1]} {found[3]}", found[2].strip()
    if found := _BRACKETED.fullmatch(heading):
        name, spaced, inside = found[1], found[2], (found[3] or found[4] or "").strip()
        unit = re.sub(r"^(?:en|in) (?=\S)", "", inside)
        argument = found[3] and (
            (_FUNCTION.fullmatch(name) and not (name == "f" and is_unit(unit)))
            or (name in _UNCERTAINTY and inside in others and not spaced)
            or (not spaced and (inside == "t" or not is_unit(unit)))
            or name.endswith(("/", "*", "×", "^"))
        )
        if argument and name.endswith("/") and is_unit(unit) and name[0].isalpha():
            return name[:-1].strip(), unit
        if name and not argument and (is_unit(unit) or re.fullmatch(r"[^\d\s]\S*", unit)):
            return name, unit or None
        return heading, None
    for pattern in (r"(.+?),? (?:en|in) (.+)", r"(.+?) / ?(.+)", r"(.+?), (.+)"):
        if (found := re.fullmatch(pattern, heading)) and _stands_alone(found[2], letter=True):
            return found[1], found[2]
    found = re.fullmatch(r"(.*[^\s:/]) (\S+)", heading)
    if found and _stands_alone(found[2]) and (found[2] != "min" or heading[0] in "tdD"):
        return found[1], found[2]
    found = re.fullmatch(r"([^\W\d][^/]*)/(.+)", heading)
    if found and _stands_alone(found[2], letter=bool(_USUAL.fullmatch(heading))):
        return found[1].strip(), found[2]
    return heading, None


def _stands_alone(word: str, *, letter: bool = False) -> bool:
    """Whether a word outside brackets is a unit: in "masse m" or "Run A" it is not."""
    symbol = re.fullmatch(r"[A-Za-z]\d*", word) and not (letter and len(word) == 1)
    named = word in ("pH", "an", "in", "au", "ua", "dm", "ds", "dt") or word[0] in "-0123456789"
    return not symbol and not named and is_unit(word)


def share_of_quantities(names: Sequence[str]) -> float:
    """The share of these that are what quantities are called: t, pH, masse, U (V)."""
    letters, stems = "".join(names).upper(), {name.rstrip("0123456789") for name in names}
    if len(names) > 1 and (letters == "AB" or "ABC" in letters or len(stems) == 1):
        return 0  # A, B, C and S1, S2 are samples
    known = sum(bool(_QUANTITY.fullmatch(name) or name_and_unit(name)[1]) for name in names)
    return known / len(names)


def unit_cell(cell: str) -> str | None:
    """The unit in a cell of a row of units."""
    inside = cell[1:-1] if cell[:1] + cell[-1:] in ("()", "[]") else cell
    unit = re.sub(r"^(?:en|in) (?=\S)", "", inside.strip())
    return None if unit.lower() in _NO_UNIT else unit


def is_unit_cell(cell: str) -> bool:
    """Whether a cell is only a unit: pH is not picohenries, nor "t (s)" tonnes times seconds."""
    unit = unit_cell(cell) or ""
    return cell != "pH" and is_unit(unit) and not re.search(r"\w ?[(\[]", unit)


def is_row_of_units(cells: Sequence[str], names: Sequence[str]) -> bool:
    """Whether these cells, under those, are their units."""
    filled = [cell for cell in cells if cell]
    if not filled:
        return False
    if all(cell[0] + cell[-1] in ("()", "[]") for cell in filled):
        return True
    if all(
        name_and_unit(name)[1] == unit_cell(cell) for name, cell in zip(names, cells, strict=True)
    ):
        return True
    if len(cells) == 1 and (cells[0] == "pH" or (len(cells[0]) == 1 and len(names[0]) > 3)):
        return False  # a title, then the symbol m or V
    if len(cells) > 1 and any(not name for name, cell in zip(names, cells, strict=True) if cell):
        return False
    known = sum(map(is_unit_cell, filled))
    return 2 * known > len([cell for cell in filled if cell != "pH"])


def headings_of(above: Cells, numeric: NDArray[np.bool_]) -> tuple[list[str], list[str], list[int]]:
    """Names and units from the rows above the readings, and which rows gave them."""
    blank = [""] * len(numeric)
    places = np.flatnonzero(numeric)
    rows = [int(row) for row in np.flatnonzero((above.kinds != EMPTY).any(axis=1))[::-1][:10]]

    def covers(row: int) -> bool:
        over = np.isin(above.kinds[row], (TEXT, MISSING))
        return bool(over[places].sum() >= min(2, len(places)) > 0 or over[places[places > 0]].any())

    # Regressi exports names, units, then a description of each variable.
    for row, upper in pairwise(rows[: 3 if len(places) > 1 else 2]):
        lower, higher = above.words(row), above.words(upper)
        if covers(upper) and is_row_of_units(
            [lower[at] for at in places], [higher[at] for at in places]
        ):
            return higher, lower, [upper, row]
        if len(numeric) == 1 and above.row_places[row] == above.row_places[upper] + 1:
            _check_lone_heading(above, row, higher[0])
    for row in filter(covers, rows):
        lower = above.words(row)
        if (
            row
            and covers(row - 1)
            and any(above.kinds[row - 1, at] for at in places if not lower[at])
        ):
            return _stacked(above.words(row - 1), lower), blank, [row - 1, row]
        return lower, blank, [row]
    return blank, blank, []


def _stacked(higher: list[str], lower: list[str]) -> list[str]:
    """Headings on two rows, as merged cells leave them: "pH" spans "trial A" and "trial B"."""
    names, spanning = [], ""
    for over, under in zip(higher, lower, strict=True):
        spanning = (over or spanning) if under else ""
        name, unit = name_and_unit(spanning or over)
        if not under:
            names.append(over)
        elif under[0] + under[-1] in ("()", "[]") or not unit or name_and_unit(under)[1]:
            names.append(f"{spanning} {under}".strip())
        else:
            names.append(f"{name} {under} ({unit})")
    return names


def _check_lone_heading(above: Cells, row: int, higher: str) -> None:
    """In a single column, a spoilt first reading would pass for the heading, under a title."""
    lower = above.word(row, 0)
    if name_and_unit(lower)[1] is None and (
        re.search(r"\d[.,]\d", lower) or name_and_unit(higher)[1]
    ):
        where = above.where(row, 0)
        raise error(
            "tables.text_among_numbers", where=where, given=quoted(lower), name=quoted(higher)
        )
