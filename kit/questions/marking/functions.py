"""A function as an answer: it is judged on what it returns for some calls."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kit.questions.answers.calls import nearby, result_of
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import Answer, Json, decode, figures, is_finite
from kit.questions.answers.tolerance import matches
from kit.questions.solution.execution import Expected, quietly, run
from kit.questions.solution.key import Key


def calls_to_try(key: Key, identifier: str) -> dict[str, list[Json]]:
    """For each function: the solution's calls on this student's data, and nearby ones."""
    if all(question.form != "function" for question in key.questions):
        return {}
    whole = run(key.program, identifier, key.folder)
    with quietly(key.folder):
        return {
            name: [
                call
                for call in (*made, *(near for one in made for near in nearby(one)))
                if _is_usable(decode(result_of(whole.expected[name].value, call)))
            ]
            for name, made in whole.calls.items()
        }


def _is_usable(result: Answer) -> bool:
    return result.form not in ("missing", "unusable", "figure", "function") and is_finite(result)


def tried(calls: Sequence[Json], results: Sequence[object]) -> Answer:
    """A function that was called in another process, from the JSON of what it returned."""
    items = [decode(one) for one in results[: len(calls)]]
    items += [decode(None)] * (len(calls) - len(items))
    return Answer("function", calls=tuple(calls), items=tuple(items))


def with_functions_tried(
    key: Key, identifier: str, answers: Mapping[str, Answer]
) -> dict[str, Answer]:
    """The answers, with the results of those functions that are in this process."""
    found = dict(answers)
    if any(answer.function for answer in answers.values()):
        for name, calls in calls_to_try(key, identifier).items():
            if name in answers and (function := answers[name].function):
                with quietly():
                    results = [result_of(function, call) for call in calls]
                found[name] = replace(tried(calls, results), function=function)
    return found


def as_numbers(given: Answer, expected: Expected) -> tuple[Answer, Expected]:
    """The student's results and the solution's, each as one array, to be marked as any other.

    A result that cannot be compared is nan. Run it `quietly`.
    """
    made = [(call, decode(result_of(expected.value, call))) for call in given.calls]
    kept = [place for place, (_, result) in enumerate(made) if _is_usable(result)]

    def joined(results: Sequence[Answer]) -> Answer:
        numbers = [x for place in kept for x in _numbers(results[place], made[place][1])]
        return Answer("array", numbers=tuple(numbers), shape=(len(numbers),))

    def observe(function: object) -> Answer:
        if not callable(function):
            return Answer("unusable")
        return joined([decode(result_of(function, call)) for call in given.calls])

    terms = replace(
        expected.terms,
        accept=tuple(observe(one.function) for one in expected.terms.accept),
        mistakes=tuple(
            replace(one, answer=observe(one.answer.function)) for one in expected.terms.mistakes
        ),
    )
    model = joined([result for _, result in made])
    return joined(given.items), replace(expected, answer=model, terms=terms, observe=observe)


def _numbers(result: Answer, model: Answer) -> tuple[float, ...]:
    reading, count = read_as(result, model), len(figures(model))
    if reading.answer is None or reading.problem:
        return (math.nan,) * (count or 1)
    return figures(reading.answer) if count else (1.0 if matches(reading.answer, model) else 0.0,)


def look_alike(given: Answer, expected: Expected) -> Answer | None:
    """What stands for a function that stayed in the student's process, to carry its slip forward.

    It is the solution's, scaled to give the student's result for the solution's first call.
    """
    if not given.calls or expected.answer.form != "function":
        return None
    theirs, ours = given.items[0], decode(result_of(expected.value, given.calls[0]))
    if not theirs.form == ours.form == "number" or not ours.value or theirs.value in (0, 1):
        return None
    ratio = theirs.value / ours.value
    if not math.isfinite(ratio) or math.isclose(ratio, 1, rel_tol=1e-9):
        return None
    return replace(
        given, function=lambda *values, **named: ratio * expected.value(*values, **named)
    )
