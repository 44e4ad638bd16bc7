"""Trying an assignment on a class of made-up identifiers, before a real class meets it."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from kit.grading.collecting.data_files import has_absolute_path
from kit.notation.errors import KitError, quoted
from kit.notation.language import text
from kit.notation.settings import configure
from kit.notation.writing import write_list, write_number
from kit.questions.answers.comparing import accepts
from kit.questions.answers.encoding import Answer, answer_of, figures
from kit.questions.answers.tolerance import margins, matches
from kit.questions.marking.functions import with_functions_tried
from kit.questions.marking.marker import mark
from kit.questions.marking.rounding import rounded, tolerance_of
from kit.questions.marking.scatter import STAGES, centre_and_scatter
from kit.questions.marking.slips import known_slips
from kit.questions.marking.written import written_as_taught
from kit.questions.personal_data import imposed
from kit.questions.recording import recording
from kit.questions.solution.cells import parsed
from kit.questions.solution.execution import Expected, Run, no_window, quietly, run
from kit.questions.solution.key import Key, Question
from kit.questions.solution.program import compiled
from kit.questions.text_files import encoding_of

CLASS = 120
CLASS_IF_RANDOM = 30
_LOOKED_AT = 30
_OFTEN, _SOMETIMES = 0.25, 0.1
_LOOSE = 0.25
# Each random number of an answer adds to the risk of refusing a correct one.
_MOST_RANDOM = 8


@dataclass(frozen=True)
class Finding:
    level: str
    """A "failure" stops the release; a "warning" is unfair marking; a "note" is good to know."""
    code: str
    question: str | None
    message: str


@dataclass(frozen=True)
class Trial:
    identifiers: int
    findings: tuple[Finding, ...]

    @property
    def failed(self) -> bool:
        return any(finding.level == "failure" for finding in self.findings)

    @property
    def clean(self) -> bool:
        return all(finding.level == "note" for finding in self.findings)


def _finding(level: str, code: str, name: str | None = None, **values: object) -> Finding:
    return Finding(level, code, name, text(f"release.trial.{code}", name=name, **values))


def own_answers(key: Key, result: Run) -> dict[str, Answer]:
    """The answers of a student who did exactly what this run of the solution did."""
    answers = {}
    for question in key.questions:
        if question.kind == "written":
            answers[question.name] = answer_of(written_as_taught(result.expected[question.name]))
        elif question.kind != "manual":
            answers[question.name] = result.expected[question.name].answer
    return answers


def trial(key: Key, exercise: bytes | None = None) -> Trial:
    """What would go wrong with this assignment, and with its released `exercise` if given."""
    size = CLASS_IF_RANDOM if key.program.random else CLASS
    identifiers = [f"s{n:02}" for n in range(1, size)] + [""] if key.personal else ["s01"]
    runs: dict[str, Run] = {}
    failures: dict[str, list[tuple[str, str]]] = {}
    for identifier in identifiers:
        try:
            runs[identifier] = _light(run(key.program, identifier, key.folder), len(runs))
        except KitError as problem:
            place = str(problem).partition(". ")[0]
            failures.setdefault(place, []).append((identifier, str(problem)))
    findings = [
        _finding(
            "failure", "fails", count=len(failed), total=len(identifiers),
            identifier=quoted(failed[0][0]), problem=failed[0][1],
        )
        for failed in failures.values()
    ]  # fmt: skip
    if runs:
        findings += _as_written(key, next(iter(runs)), exercise)
        findings += _of_questions(key, runs)
    for cell, source in key.cells:
        if has_absolute_path(source):
            findings.append(_finding("warning", "absolute_path", cell=cell))
    for file in key.files:
        content = ((key.folder or Path()) / file).read_bytes()
        if (
            file.lower().endswith((".csv", ".txt", ".dat", ".tsv"))
            and encoding_of(content) == "cp1252"
        ):
            told = re.search(r"encoding|read_table", key.program.text)
            findings += [] if told else [_finding("warning", "encoding", file=file)]
    return Trial(len(identifiers), tuple(findings))


def _light(result: Run, place: int) -> Run:
    """Without the variables that nothing will look at, which may be millions of draws."""
    for expected in result.expected.values():
        if place >= _LOOKED_AT:
            expected.scope = {}
        else:
            sizes = ((n, getattr(v, "samples", v)) for n, v in expected.scope.items())
            large = [n for n, v in sizes if isinstance(v, np.ndarray) and v.size > 10_000]
            expected.scope = {n: v for n, v in expected.scope.items() if n not in large}
    return result


def _as_written(key: Key, identifier: str, exercise: bytes | None) -> Iterator[Finding]:
    """Marking skips figures and printing: run them once, and the untouched exercise too."""
    with no_window(key.cells):
        try:
            whole = run(key.program, identifier, key.folder, whole=True)
        except KitError as problem:
            yield _finding("failure", "whole", problem=problem)
            return
        untouched = _untouched(key, exercise) if exercise else None
    if untouched:
        yield _finding("failure", "untouched", cell=untouched[0], problem=untouched[1])
    answers = with_functions_tried(key, identifier, own_answers(key, whole))
    for name, one in mark(key, identifier, answers).marks.items():
        if one.verdict not in ("right", "missing"):
            yield _finding("failure", "own_answer", name, diagnosis=one.diagnosis)


def _untouched(key: Key, exercise: bytes) -> tuple[int, str] | None:
    scope = {"__name__": "__main__", "display": print, "input": lambda prompt="": ""}
    with quietly(key.folder), imposed(""), recording(lambda _: None, lambda *_: None):
        for number, cell in enumerate(json.loads(exercise)["cells"], 1):
            try:
                code = "".join(cell["source"]) if cell["cell_type"] == "code" else ""
                for node in parsed(code, number).body:
                    exec(compiled(node, number), scope)
            except (Exception, SystemExit) as problem:
                return number, f"{type(problem).__name__}: {problem}"
    return None


def _of_questions(key: Key, runs: dict[str, Run]) -> Iterator[Finding]:
    salted: list[Run] = []
    if key.program.random:
        for salt in range(STAGES[1][0]):
            with contextlib.suppress(KitError):
                again = run(key.program, next(iter(runs)), key.folder, salt=salt)
                salted.append(_light(again, _LOOKED_AT))
    shared = []
    for question in key.questions:
        name = question.name
        if question.kind in ("manual", "measured") or question.form == "function":
            continue
        everyone = [result.expected[name] for result in runs.values()]
        if len({one.answer.form for one in everyone}) > 1:
            yield _finding("failure", "forms", name)
            continue
        scatter = centre_and_scatter([result.expected[name].answer for result in salted])
        pairs = zip(*scatter, strict=True) if scatter else ()
        least = [STAGES[-1][1] * s if s > 1e-12 * abs(x) else 0.0 for x, s in pairs]
        if sum(s > 0 for s in least) > _MOST_RANDOM:
            yield _finding("failure", "draws", name)
            continue
        yield from _of_tolerance(key, question, everyone[:_LOOKED_AT], least)
        same = len({figures(one.answer) for one in everyone}) == 1 and figures(everyone[0].answer)
        if same and key.personal and not question.from_measured:
            shared.append(name)
    if shared:
        yield _finding("note", "same", names=write_list(shared))
    if not key.personal and not any(one.kind == "measured" for one in key.questions):
        yield _finding("note", "not_personal")


def _of_tolerance(
    key: Key, question: Question, everyone: list[Expected], least: list[float]
) -> Iterator[Finding]:
    name, first = question.name, everyone[0]
    if question.kind == "written":
        with configure(language="en"):
            texts = Counter(written_as_taught(one) for one in everyone)
        differ = len({figures(one.answer) for one in everyone}) > 1
        if differ and max(texts.values()) > 0.7 * len(everyone):
            yield _finding(
                "warning", "classmates", name, percent=100 * max(texts.values()) // len(everyone)
            )
        return

    def accepted(given: Answer, expected: Expected, rounding: bool = False) -> bool:
        tolerance = tolerance_of(key.program, name, expected)
        tolerance = tolerance if rounding else replace(tolerance, digits=None, u_digits=None)
        if accepts(expected.answer, given, tolerance):
            return True
        ours, theirs = figures(expected.answer), figures(given)
        if not any(least) or not len(ours) == len(theirs) == len(least):
            return False
        # The scatter was measured on the first student's data. It grows with an uncertainty.
        pairs = zip(ours, figures(first.answer), least, strict=False)
        widened = [w * abs(x / x1) if w < _LOOSE * abs(x1) else w for x, x1, w in pairs]
        allowed = np.maximum(margins(expected.answer, tolerance), widened)
        return bool((np.abs(np.subtract(ours, theirs)) <= allowed).all())

    tolerance = tolerance_of(key.program, name, first)
    stated = margins(first.answer, tolerance)
    wider = [
        w / abs(x)
        for w, t, x in zip(least, stated, figures(first.answer), strict=False)
        if w > t and x
    ]
    if wider:
        level, code = ("warning", "loose") if max(wider) > _LOOSE else ("note", "widened")
        yield _finding(level, code, name, percent=write_number(100 * max(wider), 1))
        if code == "loose":
            return  # of course it accepts slips and classmates' answers too
    unstated = replace(first, terms=replace(first.terms, rtol=None, atol=None))
    usual = tolerance_of(key.program, name, unstated).digits
    if tolerance.digits is None and usual and (tolerance.rtol or tolerance.atol):
        refused = sum(not accepted(_rounded(one.answer, usual), one) for one in everyone)
        if refused > _SOMETIMES * len(everyone):
            yield _finding("warning", "refuses_rounding", name, digits=usual)
    counts: Counter[str] = Counter()
    for one in everyone:
        slips = [s for s in known_slips(key.program, name, one) if s.likely]
        wrong = [(text(f"slips.{slip.codes[0]}"), slip.answer) for slip in slips]
        if figures(one.answer) and one.answer.form == "number" and one.answer.value:
            wrong.append((text("slips.sign"), Answer("number", -one.answer.value)))
        wrong += [(mistake.message, mistake.answer) for mistake in one.terms.mistakes]
        counts.update(list({m: None for m, answer in wrong if accepted(answer, one)}))
    for message, count in counts.items():
        if count > _OFTEN * len(everyone):
            yield _finding("warning", "slip", name, slip=message)
    if figures(first.answer) and len(everyone) > 1 and not question.from_measured:
        pairs = [
            (a.answer, b) for a in everyone for b in everyone if not matches(a.answer, b.answer)
        ]
        total = len(everyone) * (len(everyone) - 1)
        for code, digits in (("classmates", None), ("classmates_rounded", tolerance.digits)):
            taken = sum(accepted(_rounded(a, digits), b, digits is not None) for a, b in pairs)
            if taken > total / 2:
                yield _finding(
                    "warning",
                    code,
                    name,
                    percent=100 * taken // total,
                    digits=digits,
                    more=(digits or 0) + 1,
                )
                return


def _rounded(answer: Answer, digits: int | None) -> Answer:
    if digits is None or answer.text:
        return answer
    numbers = tuple(rounded(x, digits) for x in answer.numbers)
    return replace(answer, value=rounded(answer.value, digits), numbers=numbers)
