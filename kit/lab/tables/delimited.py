"""Text cut into cells: which separator, and what it leaves in doubt."""

import csv
import re
from collections.abc import Iterator, Sequence

from kit.lab.tables.alignment import (
    NONE,
    SPACES,
    Line,
    Rows,
    align,
    check_length,
    cut,
    labelled,
    mostly_numbers,
    spaced_names,
    uncommented,
)
from kit.lab.tables.cells import (
    CLOCK,
    NUMBER,
    TEXT,
    WITH_UNIT,
    check_size,
    is_date,
    is_unit,
    kind_of,
)
from kit.lab.tables.notes import Notes
from kit.lab.tables.plain_lines import ends_of, read_plain
from kit.notation.errors import error, quoted

SEPARATORS = ("\t", ";", "|", ", ", ",", SPACES, NONE)
"""In order of preference, where several read a file equally well."""

_SAMPLE = 150
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*(?:\n|\Z)', re.IGNORECASE)
_COMMENT = re.compile(r"[ \t\"]*(?:#(?![;,\t\"]|[A-ZÉ/0]+[!?]|N/[AD]|NV\b|##+(?:[;,\t]|$))|//)")
_LABELLED = re.compile(r"[^,]*[^\d\s,] +[-+]?\d+,\d+ *")
_TIGHT_COMMA = re.compile(r"\d,\d")


def split_text(
    content: str,
    first: int,
    separator: str | None,
    decimal: str | None,
    missing: set[str],
    comma_hint: bool,
    notes: Notes,
) -> Rows:
    """A text as rows, numbered from `first`. `comma_hint`: an unexplained comma is decimal."""
    if declared := _DECLARED.match(content):
        content, first = content[declared.end() :], first + 1
        if separator is None and declared[1] in SEPARATORS:
            separator = declared[1]
    ends = ends_of(content, first)
    check_length(line for _, line in ends)
    if separator is None:
        separator = _separator(*_apart(ends), decimal, comma_hint)
    lines, plain = read_plain(content, ends, separator, decimal, missing)
    lines, comments = _apart(lines)
    if separator:
        widest = max((line.count(separator) for _, line in lines), default=0)
        check_size(len(lines), 1 if separator == SPACES else widest + 1)
    rows = Rows([], [], separator, plain)
    widest = 0
    for number, cells in _rows(lines, separator):
        if len(cells) > widest:  # spaces cannot be counted beforehand
            check_size(len(lines), widest := len(cells))
        rows.lines.append(number)
        rows.cells.append(cells)
    comments = align(rows, dict(lines), comments, notes)
    if comments:
        numbers = ", ".join(str(number) for number, _ in comments[:10])
        notes.say("comments", lines=numbers + (", …" if len(comments) > 10 else ""))
    return rows


def _apart(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The lines that are no comments, and those that are."""
    comments = [line for line in lines if _COMMENT.match(line[1])]
    return [line for line in lines if not _COMMENT.match(line[1])] if comments else lines, comments


def _rows(lines: list[Line], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator in (SPACES, NONE, ", "):
        yield from ((number, cut(line, separator)) for number, line in lines)
        return
    if not any('"' in line for _, line in lines):
        yield from ((number, line.split(separator)) for number, line in lines)
        return
    # One more line shows whether the last quotation mark was closed.
    texts = (line + "\n" for _, line in [*lines, (0, "")])
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if done == len(lines):
                return
            # A heading may run over lines; a stray quotation mark would swallow readings.
            inside = (cut(line, separator) for _, line in lines[done + 1 : reader.line_num])
            if reader.line_num > done + 1 and (
                reader.line_num > len(lines)
                or any(kind_of(row[0].strip()) == NUMBER for row in inside)
            ):
                raise csv.Error
            yield lines[done][0], cells
            done = reader.line_num
    except csv.Error:
        raise error("tables.quotes", line=lines[done][0]) from None


def _digits_read(cells: Sequence[str], separator: str) -> int:
    """How many of a line's digits end up in numbers when it is cut this way."""
    total = 0
    for cell in map(str.strip, cells[:_SAMPLE]):
        if kind_of(cell) in (NUMBER, WITH_UNIT, CLOCK) or (separator and is_date(cell)):
            total += sum(map(str.isdigit, cell))
    return total


def _is_firmly_cut(cells: list[str]) -> bool:
    """Between tabs or semicolons a comma is decimal, unless they only pad: "1,<tab>2"."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(filled) > 1 and not any(cell[-1] == "," or '"' in cell for cell in filled)


def _separator(lines: list[Line], comments: list[Line], decimal: str | None, hint: bool) -> str:
    """Each line votes for the separators that make numbers of most of its digits."""
    filled = [line for line in lines if line[1].strip()]
    sample = filled if len(filled) <= 2 * _SAMPLE else filled[:_SAMPLE] + filled[-_SAMPLE:]
    votes: dict[str, list[Line]] = {separator: [] for separator in SEPARATORS}
    titled = False
    for line in sample:
        cuts = {separator: cut(line[1][:2000], separator) for separator in SEPARATORS}
        words, series = cuts[SPACES], labelled(cuts[SPACES])
        firm = [cuts[separator] for separator in "\t;" if _is_firmly_cut(cuts[separator])]
        if firm:
            del cuts[","], cuts[", "]
        if not (mostly_numbers(words) or (len(series) > 3 and mostly_numbers(series))):
            titled |= _digits_read(cuts.pop(SPACES), SPACES) > 0  # a title may hold a number
        elif any(kind_of(word) == TEXT for word in words) and any(
            _digits_read(cells, "\t") for cells in firm
        ):
            del cuts[SPACES]  # "about 0.4" is one cell
        scores = {separator: _digits_read(cells, separator) for separator, cells in cuts.items()}
        best = max(scores.values())
        for separator, score in scores.items():
            if score == best > 0:
                votes[separator].append(line)
    most = max(map(len, votes.values()))
    if not most:
        return SPACES if titled else NONE
    first = min(voters[0][0] for voters in votes.values() if len(voters) == most)
    above = [line for number, line in sample if number < first] or [
        uncommented(line) for number, line in comments if number < first
    ]
    for separator in SEPARATORS[:-1]:
        voters = votes[separator]
        if len(voters) < most:
            continue
        if separator in "\t;|" and above and separator in above[-1].strip():
            return separator
        if not any(len(cut(line, separator)) > 1 for _, line in voters):
            continue
        if separator == ", " and not any(_TIGHT_COMMA.search(line) for _, line in voters):
            continue  # the plain comma does as well, and knows about quotation marks
        if separator == "," and all(_LABELLED.fullmatch(line[-2000:]) for _, line in voters):
            return _after_labels(voters[0], above, decimal)
        if separator in (",", SPACES) and len(votes[NONE]) == most:
            return _one_column_or_more(voters, above, separator, decimal, hint)
        return separator
    return NONE


def _after_labels(line: Line, above: list[str], decimal: str | None) -> str:
    """Whether "Group 1,5" is a label and 1,5, or the label "Group 1" and 5."""
    if decimal:
        return SPACES if decimal == "," else ","
    if above:
        return "," if "," in above[-1] else SPACES
    raise error("tables.comma_or_columns", line=line[0], given=quoted(line[1].strip()))


def _one_column_or_more(
    lines: list[Line], above: list[str], separator: str, decimal: str | None, hint: bool
) -> str:
    """Whether "12,5" and "1 250" are one number or two."""
    rows = [cut(line, separator) for _, line in lines]
    number, example = next(line for line, row in zip(lines, rows, strict=True) if len(row) > 1)
    if separator == SPACES and any(kind_of(line.strip()) == WITH_UNIT for _, line in lines):
        return NONE
    if separator == "," and decimal == ",":
        return NONE
    if any(re.match(r"0\d", cell) for row in rows for cell in row[1:]):
        return NONE
    if above:
        names = spaced_names(above[-1]) if separator == SPACES else cut(above[-1], separator)
        if len(names) == 1:
            return NONE
        sentence = separator == SPACES or ", " in above[-1]  # "Volume, mL" may be one heading
        symbols = all(len(name.strip()) <= 2 or "(" in name for name in names)
        doubtful = sentence and ((len(names[-1]) > 2 and is_unit(names[-1])) or not symbols)
        if {len(row) for row in rows} == {len(names)} and not doubtful:
            return separator
    elif len({len(row) for row in rows}) > 1:
        return NONE
    if separator == "," and (decimal == "." or "." in example):
        return separator
    if separator == "," and hint and not above:
        return NONE
    key = "tables.comma_or_columns" if separator == "," else "tables.space_or_columns"
    raise error(key, line=number, given=quoted(example.strip()))
