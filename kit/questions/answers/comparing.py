"""An answer read as a fair teacher would: in the form and the unit of the expected one."""

import math
import re
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from kit.metrology.type_a import mean_and_s
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.reading import POWER_OF_TEN, parse_number
from kit.notation.result_parsing import read_result
from kit.notation.typography import plain
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import conversion
from kit.questions.answers.encoding import ITEMISED, MOST_NUMBERS, Answer, column_of, is_finite
from kit.questions.answers.tolerance import Tolerance, matches
from kit.questions.answers.wording import choice

_NUMBER = re.compile(rf"(?<![\w.^/])(?<![\w^]-)-?\d+(?:[.,]\d+)?(?:{POWER_OF_TEN})?")


@dataclass(frozen=True)
class Reading:
    """An answer in the form and the unit of the expected one, as far as it can be."""

    answer: Answer | None
    problem: str = ""
    """Why it cannot be right as it is. With an `answer` too, the value can still be carried."""
    remark: str = ""


def _unfit(form: str) -> Reading:
    return Reading(None, text("questions.expected_form", form=text(f"questions.form.{form}")))


def read_as(given: Answer, expected: Answer, *, any_length: bool = False) -> Reading:
    """Bring an answer to the form of the expected one."""
    if given.form == "unusable" and given.text == "too_long":
        return Reading(None, text("questions.too_long", most=MOST_NUMBERS))
    if expected.form in ("boolean", "text"):
        if expected.form == "text" and given.form == "number":
            same = parse_number(expected.text)
            if same is not None:
                return Reading(expected if float(same) == given.value else Answer("text", text="?"))
        word = choice(given) if given.form == "text" or given.truth is not None else None
        if word is None or (expected.form == "boolean" and word not in ("yes", "no")):
            return _unfit(expected.form)
        if expected.form == "boolean":
            return Reading(Answer("boolean", truth=word == "yes"))
        return Reading(Answer("text", text=given.text if given.form == "text" else word))
    if expected.form == "function":
        return Reading(given) if given.form == "function" else _unfit("function")
    if expected.form == "list":
        return _as_list(given, expected)
    if expected.form == "column":
        return _as_column(given, expected, any_length)
    if expected.form == "array":
        reading = _as_array(given, expected, any_length)
    elif expected.form == "quantity":
        reading = _as_quantity(given, expected, any_length)
    else:
        reading = _as_number(given, expected)
    if reading.answer is not None and not is_finite(reading.answer):
        return Reading(None, text("questions.nan"))
    return reading


def _from_text(given: Answer) -> Answer:
    """The number or the quantity that a text says; the text itself if it says neither."""
    if given.form != "text":
        return given
    try:
        written = read_result(given.text)
        u = written.u
    except KitError:
        return given
    value, unit = float(written.value), str(written.unit)
    if written.uncertainty is None:
        return Answer("number", value, unit=unit)
    return Answer("quantity", value, u, unit=unit, k=written.k)


def numbers_in(words: str) -> list[float]:
    """The numbers of a sentence or of printed text, but for those in a name or in a unit."""
    found = (parse_number(one) for one in _NUMBER.findall(plain(words)))
    return [float(number) for number in found if number is not None]


def _as_number(given: Answer, expected: Answer) -> Reading:
    given = _from_text(given)
    if given.form == "text" and len(numbers := numbers_in(given.text)) == 1:
        given = given if re.search("[<>≤≥]", given.text) else Answer("number", numbers[0])
    if given.comma and given.numbers[1] >= 0 and max(map(abs, given.numbers)) < 1e17:
        typed = "{:.0f}.{:.0f}".format(*given.numbers)
        return Reading(Answer("number", float(typed)), remark=text("questions.comma", typed=typed))
    if given.form == "array" and len(given.numbers) == 1:
        return Reading(Answer("number", given.numbers[0]))
    if given.form in ("array", "column"):
        return Reading(None, text("questions.one_number", count=len(given.numbers)))
    if given.form not in ("number", "quantity"):
        return _unfit("number")
    value = given.value
    if given.unit == "%" and abs(value / 100 - expected.value) < abs(value - expected.value):
        value /= 100
    spreads = (given.u, given.u * (given.k or 1)) if given.form == "quantity" else ()
    is_spread = any(math.isclose(u, expected.value, rel_tol=1e-3) for u in spreads if u)
    if is_spread and not math.isclose(value, expected.value, rel_tol=1e-3):
        return Reading(Answer("number", expected.value), text("questions.give_u"))
    return Reading(Answer("number", value, unit="" if given.unit == "%" else given.unit))


def _as_quantity(given: Answer, expected: Answer, any_length: bool) -> Reading:
    given = _from_text(given)
    if any_length and expected.numbers and given.form == "array" and len(given.numbers) > 1:
        if not is_finite(given):
            return Reading(given)
        (mean, s), n = mean_and_s(np.array(given.numbers)), len(given.numbers)
        given = Answer(
            "quantity", mean, s / math.sqrt(n), n - 1, expected.unit, numbers=given.numbers
        )
    problem = ""
    if given.form != "quantity":
        number = given if given.form == "number" else _as_number(given, expected).answer
        if number is None:
            return _unfit("quantity")
        problem = text("questions.needs_u") if expected.u else ""
        given = replace(expected, value=number.value, unit=number.unit or expected.unit, numbers=())
        if number.unit:
            given = replace(given, u=math.nan)
    try:
        _, factor, offset = conversion(parse_unit(given.unit), parse_unit(expected.unit))
    except KitError:
        factor, offset = 1.0, 0.0
        problem = text("written.unit_wrong" if given.unit else "written.unit_missing")
    converted = replace(
        given,
        value=given.value * factor + offset,
        u=expected.u if math.isnan(given.u) else given.u * factor,
        unit=expected.unit,
        k=expected.k and (given.k or 1.0),
        numbers=tuple(x * factor + offset for x in given.numbers),
    )
    if expected.k and not given.k:
        return Reading(replace(converted, k=expected.k), problem or text("questions.needs_k"))
    return Reading(converted, problem)


def _as_array(given: Answer, expected: Answer, any_length: bool) -> Reading:
    numbers, shape = given.numbers, given.shape
    if given.form != "array":
        items = given.items
        if given.form == "text":
            words = given.text.strip("[]() \n").replace(";", " ").replace(", ", " ").split()
            items = tuple(Answer("text", text=word) for word in words[:MOST_NUMBERS])
        elif given.form == "number":
            items = (given,)
        read = [_from_text(item) for item in items]
        if any(item.form not in ("number", "quantity") for item in read):
            return _unfit("array")
        numbers = numbers or tuple(item.value for item in read)
        shape = (len(numbers),)
    if not numbers:
        return _unfit("array")
    if [n for n in shape if n > 1] == [n for n in expected.shape if n > 1]:
        shape = expected.shape
    elif not any_length:
        key = "questions.shape" if len(numbers) == len(expected.numbers) else "questions.length"
        return Reading(None, text(key, given=len(numbers), expected=len(expected.numbers)))
    elif shape[1:] != expected.shape[1:]:
        return Reading(None, text("questions.shape"))
    elif len(numbers) < 2:
        return Reading(None, text("questions.several"))
    return Reading(Answer("array", numbers=numbers, shape=shape))


def _as_list(given: Answer, expected: Answer) -> Reading:
    items = given.items or tuple(Answer("number", x) for x in given.numbers)
    if given.form not in (*ITEMISED, "array"):
        return _unfit("list")
    if len(items) != len(expected.items):
        return Reading(
            None, text("questions.length", given=len(items), expected=len(expected.items))
        )
    read = [read_as(item, model) for item, model in zip(items, expected.items, strict=True)]
    if problem := next((one.problem for one in read if one.problem), ""):
        return Reading(None, problem)
    return Reading(Answer("list", items=tuple(one.answer for one in read if one.answer)))


def _as_column(given: Answer, expected: Answer, any_length: bool) -> Reading:
    """Also from a list of results. Bare values, or values and u, can at least be carried."""
    rows, count = given.items, len(expected.items)
    if given.form == "array" and given.shape in ((2, count), (count, 2)):
        table = np.reshape(given.numbers, given.shape)
        pairs = table.T if given.shape[0] == 2 else table
        rows = tuple(Answer("quantity", x, abs(u)) for x, u in pairs.tolist())
    elif given.form == "array":
        rows = tuple(Answer("number", x) for x in given.numbers)
    elif given.form not in ITEMISED:
        return _unfit("column")
    if len(rows) != count and not any_length:
        return Reading(None, text("questions.length", given=len(rows), expected=count))
    read = [read_as(row, model) for row, model in zip(rows, cycle(expected.items))]
    problem = next((one.problem for one in read if one.problem), "")
    if problem and given.form == "array":
        problem = _unfit("column").problem
    usable = [one.answer for one in read if one.answer]
    return Reading(column_of(usable) if len(usable) == len(rows) else None, problem)


def accepts(expected: Answer, given: Answer, tolerance: Tolerance) -> bool:
    """Whether an answer, in whatever form it came, is right."""
    reading = read_as(given, expected)
    if reading.answer is None or reading.problem:
        return False
    return matches(reading.answer, expected, tolerance)
