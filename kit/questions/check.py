"""The student's check: a verdict at once in a practice exercise, a receipt in a graded one."""

import sys

from kit.notation.errors import KitError, error, quoted
from kit.notation.language import text
from kit.notation.result_parsing import read_result
from kit.questions import recording
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import ITEMISED, Answer, answer_of, encode
from kit.questions.answers.showing import say
from kit.questions.answers.wording import claims, truth_of
from kit.questions.exercise import Exercise, loaded
from kit.questions.marking.written import result_in
from kit.questions.personal_data import identifier_reminder, latest_identifier
from kit.questions.practice import verdicts
from kit.questions.solution.key import Key

_BY_TEACHER = ("manual", "figure")


def check(name: str, answer: object = ...) -> None:
    """Hand in the answer to a question, and say what can be said of it. The last call counts.

    In a practice exercise that is the verdict and its reason, never the answer itself. In a graded
    one, it is whether the answer has a form that can be marked. A figure needs no `answer`.
    """
    if not isinstance(name, str):
        raise error("questions.check_name", given=quoted(name))
    if listener := recording.listener():
        listener.check(name, encode(answer))
        return
    exercise, given = loaded(), answer_of(answer)
    if exercise is None:
        say("info", text("questions.no_key", name=name))
        return
    if name not in exercise.forms:
        raise error("questions.unknown", given=quoted(name), names=", ".join(exercise.forms))
    identifier, reminder = latest_identifier() or "", identifier_reminder()
    exercise.belongs_to(identifier)
    if verdicts.is_for_new_numbers(exercise, name, given):
        say("info", text("practice.for_new_numbers", name=name))
        return
    exercise.checked[name] = given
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
        tone, *lines = _verdict(exercise, exercise.key, name, identifier, variables)
        say(tone, *lines, reminder)


def _verdict(
    exercise: Exercise, key: Key, name: str, identifier: str, variables: dict[str, object]
) -> list[str]:
    answers = verdicts.answers_in(exercise, key, variables, before=name)
    working = verdicts.working_in(variables)
    try:
        result = verdicts.marks_of(key, identifier, answers, working, only=name)[name]
    except KitError as problem:
        return ["info", text("questions.cannot_check", name=name), str(problem)]
    verdicts.count_try(key, name, result, working)
    lines = verdicts.verdict_lines(name, result)
    stuck = not verdicts.is_found(result)
    if stuck and verdicts.has_earned_solution(key, key.question(name), result):
        lines.append(text("practice.solution_waits", name=name))
    return [result.verdict, *lines]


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
