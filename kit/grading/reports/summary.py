"""The figures of the class report."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from kit.grading.gradebook.results import VERDICTS, Asked, MarkedAnswer, Results, Row
from kit.grading.points import write_points
from kit.notation.language import text

_MOST_BARS = 21


def shown_verdict(outcome: MarkedAnswer) -> str:
    """The verdict that the points deserve, once the teacher has had a say."""
    if not outcome.by_teacher:
        return outcome.verdict
    if outcome.points >= outcome.max_points:
        return "right"
    return "partial" if outcome.points else "wrong"


@dataclass(frozen=True)
class Spread:
    """The marks of the class."""

    mean: float
    median: float
    lowest: float
    highest: float
    bars: tuple[tuple[str, int], ...]
    step: float


def spread(results: Results) -> Spread | None:
    """Each bar counts the marks from its label up to the next. Unusable files are left out."""
    rows = [row for row in results.register if row.marked] if results.listed else results.counted
    grades = [results.grade(row) for row in rows]
    if not grades:
        return None
    steps = (factor * 10**power for power in range(308) for factor in (1, 2, 5))
    step = 0.5 if results.scale <= 4 else next(s for s in steps if results.scale / s < _MOST_BARS)
    counts = Counter(math.floor(grade / step) for grade in grades)
    places = range(math.floor(results.scale / step) + 1)
    bars = tuple((write_points(place * step), counts[place]) for place in places)
    middle = statistics.fmean(grades), statistics.median(grades)
    return Spread(*middle, min(grades), max(grades), bars, step)


@dataclass(frozen=True)
class SlipGroup:
    """The submissions whose answers to one question hold the same slip."""

    wording: str
    """Empty for those whose slip has no name."""
    rows: list[Row]


def slip_groups(rows: Sequence[Row], question: str) -> list[SlipGroup]:
    """The largest first."""
    groups = defaultdict(list)
    for row in rows:
        one = row.questions.get(question)
        if one and one.verdict in ("wrong", "partial") and row.marked:
            groups[one.slip, one.diagnosis if one.slip == "form" else ""].append(row)
    # The shortest wording is the one that speaks of no second fault.
    found = (
        SlipGroup(
            min((row.questions[question].diagnosis for row in held), key=len) if slip else "", held
        )
        for (slip, _), held in groups.items()
    )
    return sorted(found, key=lambda group: (not group.wording, -len(group.rows)))


@dataclass(frozen=True)
class Success:
    """How the class did on one question."""

    question: Asked
    rate: float | None
    """The share of its points that was earned, once all its answers are marked."""
    verdicts: dict[str, int]
    slip: str
    slips: int


def success(results: Results, asked: Asked) -> Success:
    outcomes = [row.questions[asked.name] for row in results.counted]
    rate = None
    if outcomes and asked.max_points and not any(one.pending for one in outcomes):
        rate = statistics.fmean(one.points for one in outcomes) / asked.max_points
    counts = Counter(map(shown_verdict, outcomes))
    named = (group for group in slip_groups(results.counted, asked.name) if group.wording)
    commonest = next(named, SlipGroup("", []))
    verdicts = {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}
    return Success(asked, rate, verdicts, commonest.wording, len(commonest.rows))


def cautions(results: Results) -> list[str]:
    """What the teacher has yet to do before the marks are final."""
    counts = {
        "pending": sum(row.pending for row in results.rows),
        "to_review": sum(row.to_review for row in results.rows),
    }
    waiting = [text(f"report.{what}", count=count) for what, count in counts.items() if count]
    return waiting + _about_the_core(results)


def _about_the_core(results: Results) -> list[str]:
    """Questions that were folded away, and perhaps never set, must not cost points in silence."""
    if results.core:
        return [text("report.core_alone")]
    further = [one for one in results.questions if one.further and one.max_points]
    rows = results.counted
    skipped = sum(all(r.questions[one.name].verdict == "missing" for one in further) for r in rows)
    if not (further and skipped):
        return []
    points = write_points(sum(one.max_points for one in further))
    most = write_points(results.max_score)
    return [text("report.further_counts", points=points, most=most, count=skipped, of=len(rows))]


def headlines(results: Results) -> list[str]:
    """The class in a few sentences."""
    figures, count = spread(results), len(results.rows)
    mean = write_points(figures.mean) if figures else "–"
    lines = [text("grade.done", count=count, mean=mean, scale=write_points(results.scale))]
    counts = {
        "unmarked": sum(not row.marked for row in results.rows),
        "absent": sum(one.listed and not one.files for one in results.students),
        "flagged": sum(bool(row.flags) for row in results.rows),
        "set_aside": sum(
            flag.code.startswith("mark_") and flag.code != "mark_renamed"
            for row in results.rows
            for flag in row.flags
        ),
    }
    lines += [text(f"grade.{what}", count=count) for what, count in counts.items() if count]
    return lines + cautions(results)
