"""Wrong answers that are right for a classmate's data.

In a large class some wrong number is always close to somebody's right one, so a match counts
only when chance is a poor explanation of it.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np

from kit.questions.answers.encoding import Answer, figures
from kit.questions.answers.tolerance import digits_of, last_step, margins, matches
from kit.questions.marking.marks import Mark, Marking
from kit.questions.marking.rounding import DIGITS
from kit.questions.personal_data import folded

_RISK = 0.002
"""That an honest student is flagged, for each wrong answer that fits no usual slip."""
_CORROBORATED = 10
"""Each answer that fits allows as much risk again, up to this many."""
_SAME = 1e-9
_ROUNDED = 0.05
"""How far from a classmate's number its rounded copy is looked for."""
_NEAR_MISS = 20
"""How much less a number says if its last digits are not the classmate's, as a copy's would be."""

Label = TypeVar("Label", bound=Hashable)


def is_right_for(answer: Answer, classmate: Mark) -> bool:
    """Whether the answer of one student's mark would be right on a classmate's data."""
    return matches(answer, classmate.target, classmate.tolerance)


def _chance(mine: Mark, theirs: Mark, spread: float) -> float:
    """Roughly how likely a stray number is to come this close to one classmate's."""
    typed, target = figures(mine.answer), figures(theirs.target)
    step = last_step(typed[0], target[0], theirs.tolerance.digits or DIGITS)
    gap = max(abs(typed[0] - target[0]), _SAME * abs(target[0]))
    # A short number cannot come close by luck more finely than its own last digit.
    width = max(2 * gap, step)
    originals = (target[0], *figures(theirs.answer)[:1])
    if all(abs(typed[0] - one) > max(step, _SAME * abs(one)) for one in originals):
        width *= _NEAR_MISS
    return min(1.0, width / spread) ** min(len(typed), 2)


def _is_evidence(mine: Mark) -> bool:
    """A carried answer fits because the one before it does, and a named slip explains itself.

    So does a near miss, unless it has more digits than rounding would leave.
    """
    short = digits_of(figures(mine.answer)[0]) <= DIGITS
    return mine.verdict == "wrong" and mine.slip is None and not (mine.review and short)


def copies(markings: Mapping[Label, Marking]) -> dict[Label, tuple[Label, tuple[str, ...]]]:
    """For each suspect: the likeliest source, and the questions whose answers fit that one's data.

    Students who share an identifier share their data, and are not compared.
    """
    labels = list(markings)
    people = [folded(markings[label].identifier) for label in labels]
    odds: dict[tuple[int, int], float] = defaultdict(lambda: 1.0)
    fitting: dict[tuple[int, int], list[str]] = defaultdict(list)
    for name in dict.fromkeys(name for one in markings.values() for name in one.marks):
        marks = [markings[label].marks.get(name) for label in labels]
        firsts = np.full(len(marks), np.nan)
        widths = np.zeros(len(marks))
        for place, one in enumerate(marks):
            if one and figures(one.target):
                firsts[place] = figures(one.target)[0]
                widths[place] = margins(one.target, one.tolerance)[0] + _ROUNDED * abs(
                    firsts[place]
                )
        known = firsts[~np.isnan(firsts)]
        if len(known) < 2 or known.min() == known.max():
            continue
        # A handful of students says little about the range over which stray numbers fall.
        spread = max(3 * float(known.std()), 0.2 * float(np.abs(known).mean()) / len(known))
        # Where data come from a short list, a wrong choice is exactly someone else's right one.
        distinct = {(people[place], firsts[place]) for place in np.flatnonzero(~np.isnan(firsts))}
        values = len(np.unique(known))
        common = 1 / values if 2 * values <= len(distinct) else 0.0
        for suspect, mine in enumerate(marks):
            if not mine or mine.verdict not in ("wrong", "carried") or not figures(mine.answer):
                continue
            for source in np.flatnonzero(np.abs(firsts - figures(mine.answer)[0]) <= widths):
                theirs, pair = marks[source], (suspect, int(source))
                if (
                    theirs
                    and people[source] != people[suspect]
                    and is_right_for(mine.answer, theirs)
                ):
                    fitting[pair].append(name)
                    if _is_evidence(mine):
                        odds[pair] *= max(_chance(mine, theirs, spread), common)
    found: dict[Label, tuple[Label, tuple[str, ...]]] = {}
    for pair in sorted(fitting, key=lambda pair: (-len(fitting[pair]), odds[pair])):
        if odds[pair] * (len(labels) - 1) <= _RISK * min(len(fitting[pair]), _CORROBORATED):
            found.setdefault(labels[pair[0]], (labels[pair[1]], tuple(fitting[pair])))
    return found
