"""The student's check: a verdict at once in a practice exercise, a receipt in a graded one."""

import sys

from kit.notation.errors import KitError, error, quoted
from kit.notation.language import language, text
from kit.notation.result_parsing import read_result
from kit.notation.writing import write_number
from kit.questions import recording
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import ITEMISED, Answer, answer_of, decode, encode
from kit.questions.answers.showing import say
from kit.questions.answers.wording import claims, truth_of
from kit.questions.exercise import Exercise, loaded
from kit.questions.marking.functions import with_functions_tried
from kit.questions.marking.marker import mark
from kit.questions.marking.working import Working, small_variables
from kit.questions.marking.written import result_in
from kit.questions.personal_data import folded, has_stale_draws, latest_identifier
from kit.questions.solution.key import Key

_MOST_CELLS = 200
_BY_TEACHER = ("manual", "figure")


def check(name: str, answer: object = ...) -> None:
    """Hand in the answer to a question, and say what can be said of it. The last call counts.

    In a practice exercise that is the verdict and its reason, never the answer itself. In a graded
    one, it is whether the answer has a form that can be marked. A figure needs no `answer`.
    """
    if not isinstance(name, str):
        raise error("questions.check_name", given=quoted(name))
    if listener := recording.listener():
        listener.answer(name, encode(answer))
        return
    exercise, given = loaded(), answer_of(answer)
    if exercise is None:
        say("info", text("questions.no_key", name=name))
        return
    if name not in exercise.forms:
        raise error("questions.unknown", given=quoted(name), names=", ".join(exercise.forms))
    identifier = latest_identifier()
    if folded(identifier or "") != exercise.identifier:  # those answers were for other data
        exercise.identifier, exercise.checked = folded(identifier or ""), {}
    exercise.checked[name] = given
    reminder = text("questions.no_identifier") if identifier == "" else ""
    if identifier and has_stale_draws():
        reminder = text("questions.stale_data")
    if given.form == "missing" and exercise.forms[name] == "figure":
        say("info", text("questions.verdict.figure", name=name), reminder)
    elif given.form == "missing":
        say("missing", text("questions.verdict.missing", name=name), reminder)
    elif exercise.key is None or exercise.forms[name] in _BY_TEACHER:
        problem = _form_problem(given, exercise.forms[name])
        kept = "manual" if exercise.forms[name] in _BY_TEACHER else "noted"
        headline = text(f"questions.verdict.{'unusable' if problem else kept}", name=name)
        say("partial" if problem else "info", headline, problem, reminder)
    else:
        variables = sys._getframe(1).f_globals
        tone, *lines = _verdict(exercise, exercise.key, name, identifier or "", variables)
        say(tone, *lines, reminder)


def _verdict(
    exercise: Exercise, key: Key, name: str, identifier: str, variables: dict[str, object]
) -> list[str]:
    # As for the grader, an answer is its value at its last check, or else its variable.
    order = list(key.program.lineage)
    earlier = (one for one in order[: order.index(name)] if exercise.forms[one] not in _BY_TEACHER)
    unchecked = {
        one: answer_of(variables.get(one)) for one in earlier if one not in exercise.checked
    }
    answers, history = unchecked | exercise.checked, variables.get("In")
    # IPython keeps the cells that were run in In.
    cells = [one for one in history if isinstance(one, str)] if isinstance(history, list) else []
    small = {one: decode(data) for one, data in small_variables(variables).items()}
    working = Working(cells[-_MOST_CELLS:], small)
    try:
        answers = with_functions_tried(key, identifier, answers)
        marking = mark(
            key, identifier, answers, only=name, language=language().code, working=working
        )
        result = marking.marks[name]
    except KitError as problem:
        return ["info", text("questions.cannot_check", name=name), str(problem)]
    points, most = write_number(round(result.points, 2)), write_number(result.max_points)
    said = "repeated" if result.verdict == "carried" and result.causes else result.verdict
    headline = text(f"questions.verdict.{said}", name=name, points=points, most=most)
    hint = text("questions.hint", hint=result.hint) if result.hint else ""
    return [result.verdict, headline, result.diagnosis, hint]


def _form_problem(given: Answer, form: str) -> str:
    """Why an answer could not be marked, judged with no knowledge of the right one."""
    if form in _BY_TEACHER:
        unusable = given.form == "unusable"
        return text("questions.expected_form", form=text("questions.form.manual")) * unusable
    if form == "written":
        if given.form != "text":
            return "" if given.form == "quantity" else text("questions.write_it")
        try:
            read_result(result_in(given.text))
        except KitError as problem:
            return str(problem)
        return ""
    if form == "boolean" and given.form == "text":
        understood = truth_of(given.text, claims(given.text)) is not None
        return "" if understood else read_as(given, Answer(form)).problem
    if form in ("array", "list") and given.form in ("array", "list", "column"):
        return read_as(given, given).problem
    if form == "column":
        said = text("questions.expected_form", form=text("questions.form.column"))
        return "" if given.form in ITEMISED else said
    if form == "quantity" and given.form in ("quantity", "text"):
        return "" if given.form != "text" else _form_problem(given, "written")
    reading = read_as(given, Answer(form, u=1.0, shape=(2,), numbers=(0.0, 0.0)), any_length=True)
    return reading.problem or reading.remark
