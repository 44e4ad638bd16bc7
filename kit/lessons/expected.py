"""A lesson's question, its right answer, and the verdict on what a student gives for it.

The right answer is a line of Python, worked out on the notebook's own variables: it follows the
readings that a student changes, and it is the worked line that they are shown.
"""

import math
import re
import sys
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kit.notation.errors import KitWarning
from kit.notation.language import entry, text
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import MOST_NUMBERS, Answer, answer_of
from kit.questions.answers.tolerance import Tolerance, digits_of, matches, relative_gap

_FEWEST_DRAWS = 500
_NEAR = 0.02


@dataclass(frozen=True)
class Verdict:
    """`tone` is right, wrong, carried, partial (nearly), or missing (there is nothing to judge)."""

    tone: str
    reason: str = ""


@dataclass(frozen=True)
class Question:
    """A table of a lesson's file, and the variables of the notebook that asks it."""

    lesson: str
    kind: str
    name: str
    variables: dict[str, Any]

    @property
    def key(self) -> str:
        """Its name in the progress file."""
        return f"{self.lesson}.{self.kind}.{self.name}"

    @property
    def terms(self) -> dict[str, Any]:
        return entry(f"lesson_{self.key}")

    def words(self, part: str) -> str:
        """One of its messages; empty if it has none."""
        return text(f"lesson_{self.key}.{part}") if part.split(".")[0] in self.terms else ""

    def value(self, code: str | None = None, carried: bool = False) -> Any:
        """The right answer, or that of `code`. Other blanks count as right, unless `carried`."""
        code = code or self.terms["code"]
        variables = {**self.variables, "np": np, "kit": sys.modules["kit"]}
        if not carried:
            variables |= {blank.name: blank.value() for blank in self._blanks_in(code)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KitWarning)
            return eval(code, variables)

    def _blanks_in(self, code: str) -> list["Question"]:
        names = set(re.findall(r"(?<![\w.])\w+", code))
        blanks = entry(f"lesson_{self.lesson}").get("blank", {})
        return [replace(self, kind="blank", name=name) for name in blanks if name in names]

    def _is_filled_rightly(self) -> bool:
        return self.judge(self.read(self.variables[self.name])).tone == "right"

    def read(self, given: Any) -> Answer:
        """An object as an answer. Of many draws, the first ones tell enough."""
        is_series = isinstance(given, list) or (isinstance(given, np.ndarray) and given.ndim)
        return answer_of(given[:MOST_NUMBERS] if is_series and self.terms.get("random") else given)

    def judge(self, given: Answer, has_commas: bool = False) -> Verdict:
        """The verdict on an answer that is in the right unit. `has_commas` is for a tuple."""
        try:
            expected = self.read(self.value())
        except Exception:  # a cell above was skipped, or its variables were changed
            return Verdict("missing", text("lessons.run_above"))
        # What was meant cannot be told from the two halves: -0,5 has lost its sign.
        if has_commas and expected.form == "number":
            return Verdict("missing", text("lessons.comma"))
        if self.terms.get("random") and given.form == "number":
            return Verdict("wrong", text("lessons.one_draw"))
        reading = read_as(given, expected, any_length=self.terms.get("random", False))
        if reading.answer is None or reading.problem:
            return Verdict("wrong", reading.problem)
        return self._judge_value(reading.answer, expected)

    def _judge_value(self, answer: Answer, expected: Answer) -> Verdict:
        theirs = self._readings(self.terms["code"], (True,))
        carried = any(self._same(answer, one) for one in theirs)
        slips = [
            (Verdict("wrong", self.words(f"slips.{name}.why")), value)
            for name, slip in self.terms.get("slips", {}).items()
            for value in self._readings(slip["code"], (False, True))
        ]
        # A slip may fall within the margin, as a small term left out does.
        if not any(_is_copy(answer, one) for one in (expected, *theirs)):
            for verdict, slip in slips:
                if _is_copy(answer, slip):
                    return verdict
        # An earlier blank may be right, and yet rounded.
        earlier = self._blanks_in(self.terms["code"]) if carried else []
        if self._same(answer, expected) or (
            earlier and all(blank._is_filled_rightly() for blank in earlier)
        ):
            return Verdict("right", self.words("right"))
        if carried:
            return Verdict("carried", text("lessons.above_is_wrong"))
        for verdict, slip in slips:
            if self._same(answer, slip):
                return verdict
        if matches(answer, expected, Tolerance(digits=1)):
            return Verdict("partial", text("lessons.more_digits"))
        asks_for_a_rounding = self.terms.get("digits", 0) > 3
        is_near = answer.form == "number" and relative_gap(answer, expected) < _NEAR
        if is_near and not asks_for_a_rounding:
            return Verdict("wrong", text("lessons.near"))
        return Verdict("wrong", text("lessons.power_of_ten") * _shifted(answer, expected))

    def _readings(self, code: str, carried: tuple[bool, ...]) -> list[Answer]:
        """What `code` gives. A blank that it needs may still be ..., or be no number."""
        found = []
        for each in carried:
            with suppress(Exception):
                found.append(self.read(self.value(code, each)))
        return found

    def _same(self, given: Answer, expected: Answer) -> bool:
        terms = self.terms
        if terms.get("random"):
            return _same_distribution(given, expected)
        is_u = terms.get("uncertainty", False)
        tolerance = Tolerance(
            rtol=terms.get("rtol", 0.01 if is_u else 0),
            atol=terms.get("atol", 0),
            digits=terms.get("digits", 2 if is_u else 3),
            or_up=is_u,
        )
        return matches(given, expected, tolerance)


def _is_copy(given: Answer, model: Answer) -> bool:
    """Whether a number shows three digits or more, and all of them are those of the model."""
    is_telling = given.form == "number" and digits_of(given.value) >= 3
    return is_telling and matches(given, model, Tolerance(digits=3))


def _same_distribution(given: Answer, expected: Answer) -> bool:
    """Whether two sets of draws are too alike for Kolmogorov and Smirnov's test, at 10⁻⁶."""
    theirs, ours = np.sort(given.numbers), np.sort(expected.numbers)
    if min(len(theirs), len(ours)) < _FEWEST_DRAWS:
        return False
    both = np.concatenate([theirs, ours])
    below = [np.searchsorted(one, both, side="right") / len(one) for one in (theirs, ours)]
    limit = math.sqrt(math.log(2e6) / 2 * (1 / len(theirs) + 1 / len(ours)))
    return bool(np.max(np.abs(below[0] - below[1])) <= limit)


def _shifted(given: Answer, expected: Answer) -> bool:
    """Whether a number has the right digits and the wrong power of ten."""
    if not given.value * expected.value > 0:
        return False
    power = math.log10(abs(given.value)) - math.log10(abs(expected.value))
    return round(power) != 0 and abs(power - round(power)) < 0.01
