"""Answers as plain JSON, to leave a student's process, and back again without trusting them."""

import base64
import io
import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Integral, Real
from types import FunctionType
from typing import Any

import numpy as np

from kit.metrology.comparison import Conformity, ZScore
from kit.metrology.expanded import Expanded
from kit.metrology.model.quantity import Quantity, StandsForQuantity, as_quantity, linearised
from kit.metrology.type_a import Repeated
from kit.notation.reading import ColumnLike, is_measured_column
from kit.notation.unit_parsing import parse_unit

MOST_NUMBERS = 10_000
MOST_ITEMS = 100
MOST_ROWS = 1_000
LONGEST_TEXT = 20_000
LARGEST_PNG = 500_000
_WIDEST_FIGURE = 900
_LONGEST_LABEL = 100
_PNG = b"\x89PNG\r\n\x1a\n"

Json = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """What was given for a question, reduced to plain data."""

    form: str
    """Missing, unusable, number, boolean, text, array, list, quantity, column, figure, function."""
    value: float = math.nan
    u: float = 0.0
    dof: float = math.inf
    unit: str = ""
    k: float | None = None
    """The coverage factor, if the quantity was an expanded uncertainty."""
    truth: bool | None = None
    """A boolean; also whether a z-score is compatible."""
    text: str = ""
    """A text; the digits of a Decimal; the type of what is unusable."""
    numbers: tuple[float, ...] = ()
    """An array, flattened; the readings of a repeated measurement; a column's values."""
    shape: tuple[int, ...] = ()
    comma: bool = False
    """Whether the array is what Python makes of a decimal comma: ``0,13``."""
    items: tuple["Answer", ...] = ()
    """Those of a list; a column's rows, as quantities."""
    png: bytes = b""
    calls: tuple[Json, ...] = ()
    """The calls on which a function was tried, `items` being what it returned. Never decoded."""
    function: Callable[..., Any] | None = field(default=None, compare=False)
    """The function itself, where it is in this process."""


MISSING = Answer("missing")
ITEMISED = ("list", "column")


def column_of(rows: Iterable[Answer]) -> Answer:
    """From quantities that are all in one unit."""
    items = tuple(rows)
    return Answer("column", unit=items[0].unit, numbers=tuple(q.value for q in items), items=items)


def figures(answer: Answer) -> tuple[float, ...]:
    """The numbers on which an answer is marked."""
    if answer.form == "quantity":
        return answer.value, answer.u * (answer.k or 1)
    if answer.form in ITEMISED:
        return tuple(number for item in answer.items for number in figures(item))
    return (answer.value,) if answer.form == "number" else answer.numbers


def is_finite(answer: Answer) -> bool:
    return all(map(math.isfinite, figures(answer)))


def encode(given: object) -> Json:
    """Any object as strict JSON of bounded size (under 1 MB). Never raises."""
    try:
        return _encode(given, nested=False)
    except Exception:  # an object of the student's own can fail in any way
        return _unusable(given)


def answer_of(given: object) -> Answer:
    """An object as the grader would receive it."""
    answer = decode(encode(given))
    return replace(answer, function=given) if answer.form == "function" else answer  # type: ignore[arg-type]


def _unusable(given: object) -> Json:
    return {"form": "unusable", "text": type(given).__name__[:_LONGEST_LABEL]}


def _number(number: Any) -> float | str:
    number = float(number)
    return number if math.isfinite(number) else repr(number)


def _encode(given: Any, nested: bool) -> Json:
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if given is None or given is ...:
        return {"form": "missing"}
    if isinstance(given, bool | np.bool_):
        return {"form": "boolean", "truth": bool(given)}
    if isinstance(given, str):
        if given.strip() in ("", "...", "…"):
            return {"form": "missing"}
        return {"form": "text", "text": _clean(given, _LONGEST_LABEL * 4 if nested else None)}
    if isinstance(given, Decimal):
        return {"form": "number", "value": _number(given), "text": str(given)[:_LONGEST_LABEL]}
    if isinstance(given, Real):
        return {"form": "number", "value": _number(given)}
    if isinstance(given, ZScore):
        return {"form": "number", "value": _number(given.z), "truth": bool(given.compatible)}
    if isinstance(given, Conformity):
        return {"form": "text", "text": given.verdict}
    if isinstance(given, Quantity | StandsForQuantity):
        return _quantity(given, nested)
    if getattr(given, "is_number", None) is True:  # SymPy
        return {"form": "number", "value": _number(given)}
    if nested:
        return _unusable(given)
    if is_measured_column(given):
        return _column(given)
    if isinstance(given, FunctionType):
        return {"form": "missing" if given.__code__.co_consts[-1:] == (...,) else "function"}
    if (figure := _figure_of(given)) is not None:
        # After plt.show(), plt.gcf() is a new and empty figure.
        return _figure(figure) if has_drawing(figure) else {"form": "missing"}
    if isinstance(given, ColumnLike) and isinstance(given.values, np.ndarray):
        given = given.values[~np.isnan(given.values)]
    elif hasattr(given, "to_numpy"):
        given = given.to_numpy()
    if isinstance(given, list | tuple | range | np.ndarray):
        return _sequence(given)
    return _unusable(given)


def _clean(typed: str, longest: int | None = None) -> str:
    """Cut to length, and without the lone surrogates that no file can hold."""
    return typed[: longest or LONGEST_TEXT].encode("utf-8", "replace").decode("utf-8")


def _quantity(given: Quantity | StandsForQuantity, nested: bool) -> Json:
    q = Quantity(as_quantity(given, "check")._node)
    linearised(q, check=False)
    q._checked = True  # looking at an answer must not warn
    data = {"form": "quantity", "value": q.value, "u": _number(q.u), "unit": q.unit}
    data["dof"] = _number(q.dof)
    if isinstance(given, Expanded):
        data["k"] = given.k
    if isinstance(given, Repeated) and given.n <= MOST_NUMBERS and not nested:
        data["numbers"] = given.readings.tolist()
    return data


def _column(given: Any) -> Json:
    from kit.metrology.columns.propagation import Propagated

    if not 0 < len(given) <= MOST_ROWS:
        return _unusable(given)
    spreads = Propagated(given._node).u()  # unlike `.u`, it does not warn
    rows = [[_number(x), _number(u)] for x, u in zip(given.value, spreads, strict=True)]
    return {"form": "column", "unit": given.unit, "rows": rows}


def _count(given: Any, depth: int = 0) -> int:
    """How many numbers nested lists hold, giving up as soon as they are too many."""
    if isinstance(given, np.ndarray):
        return given.size
    if not isinstance(given, list | tuple | range):
        return 1
    total = 0
    for item in given:
        total += max(1, _count(item, depth + 1)) if depth < 3 else MOST_NUMBERS + 1
        if total > MOST_NUMBERS:
            break
    return total


def _sequence(given: Any) -> Json:
    count = _count(given)
    if count > MOST_NUMBERS:
        return {"form": "unusable", "text": "too_long"}
    if not count or all(item is ... for item in given):
        return {"form": "missing"}
    if isinstance(given, np.ndarray) and given.dtype.kind in "fiu":
        array = given
    else:
        array = np.array(given, dtype=object)
        if not all(isinstance(x, Real | Decimal) and not isinstance(x, bool) for x in array.flat):
            if array.ndim > 1 or count > MOST_ITEMS:
                return _unusable(given)
            return {"form": "list", "items": [_encode(item, nested=True) for item in given]}
    numbers = [_number(x) for x in np.asarray(array, dtype=float).ravel().tolist()]
    comma = isinstance(given, tuple) and count == 2 and all(isinstance(x, Integral) for x in given)
    return {"form": "array", "numbers": numbers, "shape": list(array.shape), "comma": comma}


def _figure_of(given: Any) -> Any:
    """The figure that something is or is drawn on: axes, or what `plot` and `hist` return."""
    artists = sys.modules.get("matplotlib.artist")
    if artists is None:
        return None
    if getattr(given, "__name__", None) == "matplotlib.pyplot":
        return given.gcf()
    for _ in range(3):
        if isinstance(given, artists.Artist):
            return given.figure
        if not isinstance(given, list | tuple | np.ndarray) or not len(given):
            return None
        drawn = (x for x in given[:3] if isinstance(x, artists.Artist | tuple))
        given = next(drawn, given[-1])
    return None


def has_drawing(figure: Any) -> bool:
    return any(axes.has_data() or axes.texts for axes in figure.axes)


def _figure(figure: Any) -> Json:
    dpi = min(100.0, _WIDEST_FIGURE / max(figure.get_size_inches()))
    for shrink in (1, 2, 4):
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=dpi / shrink)
        if picture.tell() <= LARGEST_PNG:
            return {"form": "figure", "png": base64.b64encode(picture.getvalue()).decode()}
    return _unusable(figure)


def decode(data: object) -> Answer:
    """The answer that some JSON stands for; "unusable" unless `encode` could have written it."""
    if isinstance(data, Answer):
        return data
    if data is None:
        return MISSING
    try:
        return _decode(data, nested=False)
    except (ValueError, TypeError, KeyError, OverflowError):
        return Answer("unusable", text="?")


def _checked(given: Any, kind: Any, longest: int | None = None) -> Any:
    if not isinstance(given, kind) or (longest is not None and len(given) > longest):
        raise TypeError
    return given


def _float(given: Any) -> float:
    if type(given) not in (int, float) and given not in ("nan", "inf", "-inf"):
        raise TypeError
    return float(given)


def _floats(given: Any) -> tuple[float, ...]:
    return tuple(map(_float, _checked(given, list, MOST_NUMBERS)))


def _decode(data: Any, nested: bool) -> Answer:
    form = _checked(data, dict)["form"]
    if form == "missing":
        return MISSING
    if form in ("text", "unusable"):
        longest = _LONGEST_LABEL if form == "unusable" else None
        return Answer(form, text=_clean(_checked(data["text"], str), longest))
    if form == "boolean":
        return Answer(form, truth=_checked(data["truth"], bool))
    if form == "number":
        digits = _checked(data.get("text", ""), str, _LONGEST_LABEL)
        truth = _checked(data.get("truth"), bool | None)
        return Answer(form, _float(data["value"]), text=_clean(digits), truth=truth)
    if form == "quantity":
        value, u, dof = (_float(data[field]) for field in ("value", "u", "dof"))
        k = _float(data["k"]) if "k" in data else None
        if not (math.isfinite(value) and 0 <= u < math.inf and dof > 0):
            raise ValueError
        if k is not None and not 0 < k < math.inf:
            raise ValueError
        unit = str(parse_unit(_checked(data["unit"], str, _LONGEST_LABEL)))
        readings = () if nested else _floats(data.get("numbers", []))
        return Answer(form, value, u, dof, unit, k, numbers=readings)
    if nested:
        raise ValueError
    if form == "function":
        return Answer(form)
    if form == "array":
        numbers, shape = _floats(data["numbers"]), tuple(_checked(data["shape"], list, 4))
        if not shape or any(type(n) is not int or n < 1 for n in shape):
            raise ValueError
        if math.prod(shape) != len(numbers):
            raise ValueError
        comma = data.get("comma") is True and shape == (2,) and all(map(float.is_integer, numbers))
        return Answer(form, numbers=numbers, shape=shape, comma=comma)
    if form == "list":
        items = _checked(data["items"], list, MOST_ITEMS)
        return Answer(form, items=tuple(_decode(item, nested=True) for item in items))
    if form == "column" and (rows := _checked(data["rows"], list, MOST_ROWS)):
        shared = {"form": "quantity", "unit": data["unit"], "dof": "inf"}
        return column_of(_decode({"value": x, "u": u, **shared}, nested=True) for x, u in rows)
    if form == "figure":
        png = base64.b64decode(_checked(data["png"], str, LARGEST_PNG * 4 // 3 + 4), validate=True)
        if png.startswith(_PNG):
            return Answer(form, png=png)
    raise ValueError
