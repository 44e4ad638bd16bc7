"""Marking inside the student's own notebook, and counting their tries."""

from collections.abc import Mapping
from contextlib import suppress

from kit.notation.errors import KitError
from kit.notation.language import language, text
from kit.notation.writing import write_number
from kit.notebook.progress import progress, record, record_help
from kit.questions.answers.carrying import is_placeholder
from kit.questions.answers.encoding import Answer, answer_of, decode
from kit.questions.exercise import Exercise
from kit.questions.marking.functions import with_functions_tried
from kit.questions.marking.marker import mark
from kit.questions.marking.marks import Mark
from kit.questions.marking.working import Working, small_variables
from kit.questions.solution.key import Key, Question

TRIES = 2
"""Real ones, after which the worked solution is offered."""
_MOST_CELLS = 200
_IN_REACH = 2.5


def working_in(variables: Mapping[str, object]) -> Working:
    """IPython keeps the cells that were run in In."""
    history = variables.get("In")
    cells = [one for one in history if isinstance(one, str)] if isinstance(history, list) else []
    small = {one: decode(data) for one, data in small_variables(dict(variables)).items()}
    return Working(cells[-_MOST_CELLS:], small)


def answers_in(
    exercise: Exercise, key: Key, variables: Mapping[str, object], before: str | None = None
) -> dict[str, Answer]:
    """As for the grader, an answer is its value at its last check, or else its variable."""
    order = list(key.program.lineage)
    names = order[: order.index(before)] if before else order
    unchecked = (n for n in names if n not in exercise.checked and key.question(n).kind != "manual")
    return {name: answer_of(variables.get(name)) for name in unchecked} | exercise.checked


def marks_of(
    key: Key,
    identifier: str,
    answers: dict[str, Answer],
    working: Working | None = None,
    only: str | None = None,
) -> dict[str, Mark]:
    """KitError if the solution fails here, as it does without its data file."""
    tried = with_functions_tried(key, identifier, answers)
    return mark(key, identifier, tried, only=only, language=language().code, working=working).marks


def verdict_lines(name: str, result: Mark) -> list[str]:
    points, most = write_number(round(result.points, 2)), write_number(result.max_points)
    headline = text(f"questions.verdict.{state_of(result)}", name=name, points=points, most=most)
    hint = text("questions.hint", hint=result.hint) if result.hint else ""
    return [headline, result.diagnosis, hint]


def state_of(result: Mark) -> str:
    """Its verdict, or "repeated" for a wrong answer whose slip was paid for earlier."""
    return "repeated" if result.verdict == "carried" and result.causes else result.verdict


def is_found(result: Mark) -> bool:
    return state_of(result) in ("right", "carried")


def is_for_new_numbers(exercise: Exercise, name: str, given: Answer) -> bool:
    """A cell that was copied to work on other data still holds its `kit.check`."""
    if exercise.key and exercise.new_numbers:
        with suppress(KitError):
            theirs, own = (
                is_found(marks_of(exercise.key, one, {name: given}, only=name)[name])
                for one in (exercise.new_numbers, exercise.identifier)
            )
            # A wrong yes or no is right for half of all data.
            return theirs and not own and given.form not in ("boolean", "text")
    return False


def _is_a_real_try(result: Mark) -> bool:
    """Not so a word that is none of the choices, or a whole number that is nowhere near."""
    given, target = result.answer, result.target
    if result.verdict == "missing" or result.slip == "form":
        return False
    if is_found(result) or result.slip:
        return True
    near = bool(given.value) and 1 / _IN_REACH < target.value / given.value < _IN_REACH
    stray = given.form == "number" and given.value % 1 == 0 and not near
    return not (stray or is_placeholder(given, target) or result.review == text("review.words"))


def _entry(key: Key, question: Question) -> tuple[str, str]:
    return f"exercise:{key.name}.{question.name}", "further" if question.further else "question"


def count_try(key: Key, name: str, result: Mark, working: Working) -> None:
    """A simulation gives another number at each run, so it is known by its code."""
    if key.name and _is_a_real_try(result):
        drawn = key.program.lineage[name].random and working.formula(name, key.program)
        record(*_entry(key, key.question(name)), drawn or result.given, is_found(result))


def has_solution(key: Key, question: Question) -> bool:
    """A key with no name is older than worked solutions, so its teacher did not offer any."""
    return bool(key.name) and question.kind in ("auto", "written")


def has_earned_solution(key: Key, question: Question, result: Mark) -> bool:
    if not has_solution(key, question):
        return False
    so_far = progress().get(_entry(key, question)[0])
    return is_found(result) or (so_far is not None and so_far.tries >= TRIES)


def count_help(key: Key, question: Question) -> None:
    record_help(*_entry(key, question))
