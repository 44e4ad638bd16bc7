"""The score on which a practice exercise ends."""

import sys
from dataclasses import dataclass, field

from kit.notation.display import NO_MATH, Grid, escape
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import language, text
from kit.notation.settings import configure
from kit.notation.writing import write_number
from kit.questions import recording
from kit.questions.answers.showing import TONES, say, show
from kit.questions.exercise import loaded
from kit.questions.marking.marks import Mark
from kit.questions.marking.runs import OWN, Runs
from kit.questions.personal_data import identifier_reminder, latest_identifier
from kit.questions.practice import markup, verdicts
from kit.questions.practice.worked import Worked, worked
from kit.questions.solution.key import Key, Question


@dataclass(repr=False)
class _Page:
    """Where nothing folds, a solution is only shown when it is asked for by name."""

    parts: list[tuple[str, Grid]]
    closing: list[str] = field(default_factory=list)
    solutions: dict[str, Worked] = field(default_factory=dict)
    unfolded: bool = False

    def __repr__(self) -> str:
        lines = [f"{title}\n{grid}\n" for title, grid in self.parts]
        if self.unfolded:
            lines += [f"{_title(name)}\n{one}" for name, one in self.solutions.items()]
        elif self.solutions:
            names = list(self.solutions)
            lines.append(text("practice.ask_by_name", names=", ".join(names), name=names[0]))
        return "\n".join([*lines, *self.closing]).strip()

    def _repr_html_(self) -> str:
        parts = (markup.title(title) + grid.html() for title, grid in self.parts)
        folds = (
            f'<details{" open" * self.unfolded} style="margin:0.3em 0">'
            f'<summary style="cursor:pointer;display:list-item">{escape(_title(name))}</summary>'
            f'<div style="margin:0.3em 1.2em">{one.html()}</div></details>'
            for name, one in self.solutions.items()
        )
        page = "".join([*parts, *folds, *map(markup.paragraph, self.closing)])
        return f'<div class="{NO_MATH}">{page}</div>'


def _title(name: str) -> str:
    return text("practice.solution_of", name=name)


def _points(points: float) -> str:
    return write_number(round(points, 2))


def _part(title: str, questions: list[Question], marks: dict[str, Mark]) -> tuple[str, Grid]:
    """The teacher's points are left out of the total: they are neither won nor lost yet."""
    rows = []
    for one in questions:
        result = marks[one.name]
        state = "manual" if one.kind == "manual" else verdicts.state_of(result)
        sign, _ = TONES["info" if state == "manual" else result.verdict]
        earned = "…" if state == "manual" else _points(result.points)
        said = f"{sign} {text(f'practice.state.{state}')}"
        rows.append([one.name, said, f"{earned} / {_points(one.points)}"])
    counted = [marks[one.name] for one in questions if one.kind != "manual"]
    points, most = sum(one.points for one in counted), sum(one.max_points for one in counted)
    headline = text(f"practice.total.{title}", points=_points(points), most=_points(most))
    if left := sum(one.points for one in questions if one.kind == "manual"):
        headline += text("practice.total.left", points=_points(left))
    header = [text(f"practice.column.{one}") for one in ("question", "state", "points")]
    return headline, Grid(header, rows, labels=2, most_rows=None)


def _solutions(
    key: Key, identifier: str, marks: dict[str, Mark], only: str | None
) -> dict[str, Worked]:
    earned = [q.name for q in key.questions if verdicts.has_earned_solution(key, q, marks[q.name])]
    sought = {q.name for q in key.questions if q.kind != "measured" and q.name not in earned}
    # To have carried a slip rightly is not to know the true value.
    sought |= {name for name in earned if marks[name].verdict == "carried"}
    runs, found = Runs(key, identifier, {name: one.answer for name, one in marks.items()}), {}
    with configure(language().code, key.convention):
        for name in earned:
            if only in (None, name) and (expected := runs.expected(name, OWN)):
                found[name] = worked(key, name, expected, sought - {name})
    return found


def score(question: str | None = None) -> None:
    """Show the points of a practice exercise, and where each question stands.

    The worked solution of a question is offered once it is found, or after two real tries. With
    the name of a `question`, only its solution is shown.
    """
    if recording.listener():
        return
    exercise = loaded()
    if exercise is None or (key := exercise.key) is None:
        say("info", text("practice.no_key" if exercise is None else "practice.graded"))
        return
    if question is not None and not (isinstance(question, str) and question in exercise.forms):
        raise error("practice.unknown", given=quoted(question), names=", ".join(exercise.forms))
    identifier, variables = latest_identifier() or "", sys._getframe(1).f_globals
    exercise.belongs_to(identifier)
    try:
        answers = verdicts.answers_in(exercise, key, variables)
        marks = verdicts.marks_of(key, identifier, answers, verdicts.working_in(variables))
        solutions = _solutions(key, identifier, marks, question)
    except KitError as problem:
        say("info", text("practice.cannot_score"), str(problem))
        return
    if question is None:
        page = _score_page(key, marks, solutions)
    elif solutions:
        page = _Page([], solutions=solutions, unfolded=True)
    else:
        offered = verdicts.has_solution(key, key.question(question))
        say("info", text("practice.try_first" if offered else "practice.no_solution"))
        return
    if reminder := identifier_reminder():
        say("info", reminder)
    if show(page) or page.unfolded:  # nothing tells when a fold is opened
        for name in solutions:
            if not verdicts.is_found(marks[name]):
                verdicts.count_help(key, key.question(name))


def _score_page(key: Key, marks: dict[str, Mark], solutions: dict[str, Worked]) -> _Page:
    further = [one for one in key.questions if one.further]
    core = [one for one in key.questions if not one.further]
    groups = {"core": core, "further": further} if further else {"all": core}
    page = _Page([_part(title, some, marks) for title, some in groups.items() if some])
    page.solutions = solutions
    if any(verdicts.has_solution(key, one) and one.name not in solutions for one in key.questions):
        page.closing.append(text("practice.try_first"))
    if key.personal:
        page.closing.append(text("practice.offer"))
    return page
