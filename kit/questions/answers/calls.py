"""Values and calls that go to a student's process: to try a function, or to stand for an answer."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from kit.metrology.expanded import Expanded
from kit.metrology.type_a import repeated
from kit.metrology.type_b import measure, normal
from kit.questions.answers.encoding import Answer, Json, decode, encode

MOST_CALLS = 6
"""Of those that the solution makes."""
_LONGEST_ARGUMENT = 1_000
_KEPT_OF_DRAWS = 20
_NEARBY = (0.03, -0.05)


def sent(value: object) -> Json | None:
    """A value as JSON from which `rebuilt` makes its like; None if there is no such JSON."""
    data = encode(value)
    if data["form"] not in ("number", "boolean", "text", "array", "list", "quantity", "column"):
        return None
    listed = isinstance(value, list | tuple)
    whole = data["form"] == "array" and np.asarray(value).dtype.kind in "iu"
    return data | {"listed": listed, "whole": whole or isinstance(value, Integral)}


def rebuilt(data: Json) -> object:
    """The value that `sent` was given, but for a quantity's formula and correlations."""
    return _value(decode(data), data["whole"], data["listed"])


def _value(answer: Answer, whole: bool = False, listed: bool = False) -> object:
    if answer.form == "number":
        return int(answer.value) if whole else np.float64(answer.value)
    if answer.form == "array":
        array = np.array(answer.numbers, int if whole else float).reshape(answer.shape)
        return array.tolist() if listed else array
    if answer.form == "column":
        from kit.metrology.columns.measuring import measure_each

        return measure_each(answer.numbers, answer.unit, u=[row.u for row in answer.items])
    if answer.form == "list":
        return [_value(item) for item in answer.items]
    if answer.form != "quantity":
        return answer.text if answer.form == "text" else answer.truth
    if answer.numbers:
        return repeated(answer.numbers, answer.unit)
    made = measure(answer.value, answer.unit, *[normal(answer.u, dof=answer.dof)] * bool(answer.u))
    return Expanded(made, answer.k, None) if answer.k else made


def call_of(function: Any, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Json | None:
    """A call as JSON, by position where it can be: a student may name the parameters otherwise."""

    def shortened(value: Any) -> Json | None:
        draws = isinstance(value, np.ndarray) and value.size > _LONGEST_ARGUMENT
        return sent(value[:_KEPT_OF_DRAWS] if draws else value)

    with suppress(TypeError, ValueError):
        bound = inspect.signature(function).bind(*arguments, **keywords)
        arguments, keywords = bound.args, bound.kwargs
    listed = [shortened(value) for value in arguments]
    named = {name: shortened(value) for name, value in keywords.items()}
    return None if None in (*listed, *named.values()) else {"arguments": listed, "keywords": named}


def nearby(call: Json) -> Iterator[Json]:
    """The call with each number a little changed, so that a constant is no right function."""

    def moved(data: Json, by: float) -> Json:
        if data["form"] == "array":
            shifts = by * (1 + 0.5 * np.cos(np.arange(len(data["numbers"]))))
            numbers = np.array(data["numbers"], float) * (1 + shifts)
            return data if data["whole"] else encode(numbers) | _kept(data, "shape")
        if data["form"] not in ("number", "quantity") or isinstance(data["value"], str):
            return data
        value = data["value"] + 1 + (by < 0) if data["whole"] else data["value"] * (1 + by)
        return data | {"value": value, "numbers": [], "text": ""}

    for by in _NEARBY:
        arguments = [moved(one, by / (1 + place)) for place, one in enumerate(call["arguments"])]
        yield call | {"arguments": arguments}


def _kept(data: Json, *more: str) -> Json:
    return {key: data[key] for key in ("listed", "whole", *more)}


def result_of(function: Callable[..., object], call: Json) -> Json:
    """What a function returns, encoded; "unusable", with the error's name, if it fails."""
    arguments = [rebuilt(one) for one in call["arguments"]]
    keywords = {name: rebuilt(one) for name, one in call["keywords"].items()}
    try:
        return encode(function(*arguments, **keywords))
    except Exception as problem:  # anyone's function, which can fail in any way
        # Written with math.sin, it is right all the same, one number at a time.
        if isinstance(problem, TypeError) and any(np.ndim(one) for one in arguments):  # type: ignore[arg-type]
            with suppress(Exception):
                return encode(np.vectorize(function, [float])(*arguments, **keywords))
        return {"form": "unusable", "text": type(problem).__name__}
