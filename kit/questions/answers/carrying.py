"""A student's answer as the kind of object that the rest of the solution works with."""

import dataclasses
import itertools
import math
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np

from kit.metrology.comparison import ZScore
from kit.metrology.expanded import Expanded
from kit.metrology.model.quantity import Quantity
from kit.metrology.monte_carlo import Simulation
from kit.metrology.type_a import Repeated
from kit.metrology.type_b import measure, normal
from kit.questions.answers.encoding import Answer, answer_of, figures
from kit.questions.answers.wording import choice

_FILLERS = {0.1, 0.5, 42, 99, 100, 123, 999, 1000, 1234, 12345, *range(2, 11)}


def is_placeholder(answer: Answer, expected: Answer) -> bool:
    """Whether numbers were only typed to fill a blank: 0, 1, or the likes of 42 far from the mark.

    Carried forward, they would make later answers right with no work.
    """
    numbers, models = figures(answer), figures(expected)
    if answer.form == "column":
        return all(map(is_placeholder, answer.items, itertools.cycle(expected.items)))
    if not numbers or (answer.form == "quantity" and not all(numbers)):
        return bool(numbers)
    if answer.form == "array" and len(numbers) > 2 and numbers == tuple(range(1, len(numbers) + 1)):
        return True
    pairs = zip(numbers, itertools.cycle(models or (0.0,)))
    return all(x in (0, 1, -1) or (x in _FILLERS and not 0.4 < y / x < 2.5) for x, y in pairs)


def in_place_of(model: Any, answer: Answer, *, apart: bool = False) -> object:
    """What stands in the solution for `model`, given an answer that `read_as` fitted to it.

    A quantity keeps the correlations and the laws of the solution's, unless `apart`: then it is
    a new, independent one with the student's degrees of freedom.
    """
    if answer.form == "quantity":
        return _quantity(model, answer, apart)
    if answer.form == "column":
        return _column(model, answer, apart)
    if answer.form == "function":
        return answer.function or model
    if answer.form == "boolean":
        return answer.truth
    if answer.form == "text":
        same = choice(answer) == choice(answer_of(model))
        return model if same or not isinstance(model, str) else answer.text.strip()
    if answer.form == "number":
        return _number(model, answer.value)
    if answer.form == "list":
        pairs = zip(model, answer.items, strict=True)
        made = [in_place_of(one, item, apart=apart) for one, item in pairs]
        return np.array(made) if isinstance(model, np.ndarray) else type(model)(made)
    array = np.array(answer.numbers).reshape(answer.shape)
    if np.asarray(model).dtype.kind in "iu" and (array == array.round()).all():
        array = array.astype(int) if np.abs(array).max() < 1e15 else array
    if isinstance(model, list | tuple):
        return tuple(array.tolist()) if isinstance(model, tuple) else array.tolist()
    return array


def _number(model: Any, value: float) -> object:
    if isinstance(model, ZScore):
        return dataclasses.replace(model, z=value)
    if isinstance(model, Decimal):
        return model if float(model) == value else Decimal(repr(value))
    if not value.is_integer() or not isinstance(model, Integral):
        return np.float64(value) if isinstance(model, np.generic) else value
    # A count may size an array: one far too large stays a float, which NumPy refuses at once.
    return int(value) if abs(value) <= 10 * abs(int(model)) + 1000 else value


def _column(model: Any, answer: Answer, apart: bool) -> object:
    from kit.metrology.columns.measuring import measure_each

    values, spreads = np.array(answer.numbers), np.array([row.u for row in answer.items])
    if apart or len(values) != len(model) or not model.u.all():
        return measure_each(values, model.unit, u=spreads, name=model.name)
    error = (model - measure_each(model.value, model.unit)) * (spreads / model.u)
    return (measure_each(values, model.unit) + error).to(model.unit).named(model.name)


def _quantity(model: Any, answer: Answer, apart: bool) -> object:
    if isinstance(model, Expanded):
        inner = _quantity(model.quantity, answer, apart)
        return dataclasses.replace(model, quantity=inner, k=answer.k or model.k)  # type: ignore[arg-type]
    if isinstance(model, Simulation):
        samples = answer.value + (model.samples - model.mean) * (answer.u / (model.u or math.inf))
        return dataclasses.replace(model, mean=answer.value, u=answer.u, samples=samples)
    if not isinstance(model, Quantity):
        return model
    if apart or not model.u:
        sources = [normal(answer.u, dof=answer.dof)] if answer.u else []
        made = measure(answer.value, model.unit, *sources)
    else:
        error = (model - measure(model.value, model.unit)) * (answer.u / model.u)
        made = (measure(answer.value, model.unit) + error).to(model.unit)
    made = made.named(model.name) if model.name else made
    if isinstance(model, Repeated):
        readings = np.array(answer.numbers) if len(answer.numbers) > 1 else model.readings
        return Repeated(made._node, readings)
    return made
