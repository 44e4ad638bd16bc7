"""Work that two submissions share, where chance would not give it: measurements, or a paragraph."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from kit.grading.gradebook.results import Asked, Row
from kit.questions.marking.marks import Marking
from kit.questions.personal_data import folded

_RISK = 0.002
"""That any two honest groups of a class are flagged for one question."""
_PHRASE = 3
_SAME_TEXT = 0.7
# A paragraph this long is evidence alone; a shorter one only beside the same slips.
_LONG, _SHORT = 20, 6

Pair = tuple[str, str, str]
"""Two files, and the question that they share."""


def _is_rare(count: int, rows: int) -> bool:
    """What much of the class has was given to it."""
    return count <= max(3, rows / 4)


def same_measurements(
    questions: Sequence[Asked], markings: Mapping[str, Marking]
) -> Iterator[Pair]:
    for name in (asked.name for asked in questions if asked.kind == "measured"):
        groups = defaultdict(list)
        for file, marking in markings.items():
            if len(readings := marking.marks[name].answer.numbers) > 2:
                groups[readings].append(file)
        pairs = len(markings) * (len(markings) - 1) / 2
        for readings, files in groups.items():
            if (
                len(files) > 1
                and _is_rare(len(files), len(markings))
                and _chance(readings) * pairs < _RISK
            ):
                yield from ((a, b, name) for a in files for b in files if a != b)


def _chance(readings: tuple[float, ...]) -> float:
    """That another group reads the same series, given its scatter and its last digit."""
    values = np.array(readings)
    steps = np.diff(np.unique(values))
    # Settings that a group chooses, such as 10, 20, 50 mL, are round numbers.
    if not len(steps) or (
        all(math.isclose(x, float(f"{x:.2g}")) for x in readings) and np.all(np.diff(values) > 0)
    ):
        return 1.0
    if np.allclose(np.diff(values), values[1] - values[0]):
        return 1.0
    last_digit = next(
        (10.0**-n for n in range(12) if np.allclose(values.round(n), values, 0, 1e-13)), steps.min()
    )
    return min(1.0, last_digit / (2 * math.sqrt(math.pi) * values.std(ddof=1))) ** len(values)


def _phrases(words: str) -> set[tuple[str, ...]]:
    """Runs of three words. Numbers are left out: a copier puts in their own."""
    found = re.findall(r"[^\W\d_]{2,}", folded(words))
    return set(zip(*(found[start:] for start in range(_PHRASE)), strict=False))


def _slips(row: Row) -> set[tuple[str, str]]:
    missed = ((n, one) for n, one in row.questions.items() if one.verdict in ("wrong", "partial"))
    return {(name, one.slip) for name, one in missed}


def same_paragraphs(questions: Sequence[Asked], rows: Sequence[Row]) -> Iterator[Pair]:
    for asked in (one for one in questions if one.kind == "manual"):
        given = _phrases(asked.prompt) | _phrases(asked.model)
        texts = {row.file: _phrases(row.questions[asked.name].answer) - given for row in rows}
        authors = defaultdict(list)
        for row in rows:
            for phrase in texts[row.file]:
                authors[phrase].append(row)
        for row in rows:
            rare = (
                authors[one] for one in texts[row.file] if _is_rare(len(authors[one]), len(rows))
            )
            others = {one.file: one for group in rare for one in group if one is not row}
            counts = Counter({file: len(texts[row.file] & texts[file]) for file in others})
            for file, count in counts.most_common(3):
                alike = count >= _SAME_TEXT * max(len(texts[row.file]), len(texts[file]))
                slips = bool(_slips(row)) and _slips(row) == _slips(others[file])
                if alike and count + _PHRASE - 1 >= (_SHORT if slips else _LONG):
                    yield row.file, file, asked.name
