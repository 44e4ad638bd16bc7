"""Numbers as people give them: 0.5, "0,5", "1 000,5", "1,3·10⁻²", a list, a pasted column."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from kit.notation.errors import error, quoted, warn
from kit.notation.language import language, text
from kit.notation.typography import plain

Floats = NDArray[np.float64]

LONGEST_NUMBER = 400
_EXPONENT = r"(?:\^|\*\*) ?[({]?[-+]?\d{1,3}[)}]?|[-+]\d{1,3}"
POWER_OF_TEN = rf"(?:[eE][-+]?\d{{1,4}}| ?[x×·*.] ?10(?:{_EXPONENT}))(?!\d)"
_MANTISSA = (
    r"[1-9]\d{0,2}(?:,\d{3})+\.\d+|[1-9]\d{0,2}(?:\.\d{3})+,\d+"
    r"|[1-9]\d{0,2}(?:,\d{3}){2,}(?!\d)"
    r"|(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)|\d+)"
    r"(?:[.,](?:(?:\d{3} )+\d{1,3}(?![\d.,^])|\d+)|\.(?![\w°]))?"
    r"|[.,]\d+"
)
# The first two forms are 5.10^-3 and 10^-3, whose digits would otherwise be taken for 5.10 and 10.
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:(?P<whole>\d+)(?P<dotted>\.10(?:{_EXPONENT}))(?!\d)"
    rf"|(?P<bare>10(?:\^|\*\*) ?[({{]?[-+]?\d{{1,3}}[)}}]?)(?!\d)"
    rf"|(?P<mantissa>{_MANTISSA})(?P<power>{POWER_OF_TEN})?)",
    re.ASCII,
)
# A line such as "101 102 103" may be one number or three.
_THREES = re.compile(r"[1-9]\d\d(?: [1-9]\d\d)+(?:[.,]\d+)?")


@runtime_checkable
class ColumnLike(Protocol):
    """A column of a table, whose empty cells are NaN."""

    @property
    def name(self) -> str: ...
    @property
    def unit(self) -> str | None: ...
    @property
    def values(self) -> Floats: ...


class Typed(float):
    """A number that knows its last written place, so that 20.10 can be shown with its zero."""

    place: int

    def __new__(cls, number: float, place: int = 0) -> "Typed":
        self = super().__new__(cls, number)
        self.place = place
        return self


def with_its_zeros(number: Decimal) -> float:
    """The float, which remembers any zeros that end its decimals."""
    _, digits, place = number.as_tuple()
    if isinstance(place, int) and place < 0 and not digits[-1] and len(digits) < 16:
        return Typed(float(number), place)
    return float(number)


def question_commas(typed: str) -> None:
    """Warn of 1,250 in English, unless another comma of the text can only be decimal."""
    if "," not in typed or language().decimal_mark != ".":
        return
    numbers = re.findall(r"(?<![\d.,])\d+(?:,\d+)+(?!\.?\d)(?:[eE][-+]?\d)?", typed)
    numbers = [number for number in numbers if number.count(",") == 1]
    if numbers and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", number) for number in numbers):
        first = numbers[0]
        read, whole = first.replace(",", "."), first.replace(",", "")
        warn("input.comma_is_decimal", given=quoted(first), read=read, whole=whole)


def beside_its_u(value: Any, u: object) -> Any:
    """ "2,675" as "2.675" where u is under a tenth: the value then has decimals."""
    if isinstance(value, str) and isinstance(u, float | Decimal) and 0 < float(u) < 0.1:
        return re.sub(r"^(-?\d+),(\d{3})(?![\d.,])", r"\1.\2", value)
    return value


def exponent_of(power_of_ten: str | None) -> int:
    """The exponent in ``e-3`` or ``×10^-3``; 0 for none."""
    found = re.search(r"([-+]?\d+)[)}]?$", power_of_ten or "")
    return int(found[1]) if found else 0


def shifted(number: Decimal, exponent: int) -> Decimal:
    """number × 10^exponent, with all its digits, whatever the decimal context."""
    sign, digits, place = number.as_tuple()
    return Decimal((sign, digits, int(place) + exponent))


def leading_number(source: str) -> tuple[Decimal, str] | None:
    """The number that `plain` text starts with, its written digits kept, and the rest."""
    found = _NUMBER.match(source) if len(source) <= LONGEST_NUMBER else None
    if found is None:
        return None
    digits = re.sub("[ ']", "", found["whole"] or found["mantissa"] or "1")
    if digits.count(",") > 1 or -1 < digits.find(",") < digits.find("."):
        digits = digits.replace(",", "")
    elif "," in digits:
        digits = digits.replace(".", "").replace(",", ".")
    exponent = exponent_of(found["dotted"] or found["bare"] or found["power"])
    return shifted(Decimal(found["sign"] + digits), exponent), source[found.end() :].strip()


def parse_number(typed: str) -> Decimal | None:
    """The number that a text is, whole; None if it is anything else. A lone comma is decimal."""
    found = leading_number(plain(typed))
    return found[0] if found and not found[1] else None


def number_and_unit(typed: str, what: str = "value") -> tuple[float, str]:
    """``"0,1 mL"`` as 0.1 and ``"mL"``; the unit may be empty."""
    source = plain(typed)
    found = leading_number(source)
    if found is None or re.match(r"(?!10\^|1/)[-+±.,\d]", found[1]):
        raise error("input.not_a_number", what=_role(what), given=quoted(typed))
    if not re.search(r"\d \d|10\^", source):
        question_commas(source)
    return as_number(with_its_zeros(found[0]), what), found[1]


def as_number(given: object, what: str = "value") -> float:
    """A finite float. `what` names it in a message: a key of ``[role]`` in input.toml, or as is."""
    if type(given) is float and math.isfinite(given):
        return given
    if type(given) is int and abs(given) < 2**53:
        return float(given)
    if isinstance(given, Decimal) and given.is_finite():
        given = with_its_zeros(given)
    if type(given) is Typed and math.isfinite(given):
        return given
    if isinstance(given, str):
        number, rest = number_and_unit(given, what)
        if rest:
            raise error("input.not_a_number", what=_role(what), given=quoted(given))
        return number
    if isinstance(given, np.ndarray) and given.ndim == 0 and not _is_masked(given):
        given = given[()] if given.dtype.kind == "f" else given.item()
    if isinstance(given, np.float32 | np.float16):  # 2.675 as typed, not 2.67499995
        given = float(str(given))
    if isinstance(given, tuple) and len(given) == 2 and all(type(part) is int for part in given):
        raise error("input.decimal_comma", whole=given[0], decimals=given[1])
    if isinstance(given, bool) or not isinstance(given, int | float | Real | Decimal):
        raise error("input.not_a_number", what=_role(what), given=quoted(given))
    try:
        number = float(given)
    except (OverflowError, ValueError):
        number = math.inf
    if not math.isfinite(number):
        raise error("input.not_finite", what=_role(what), given=number)
    return number


def _is_masked(array: NDArray[Any]) -> bool:
    return bool(np.any(getattr(array, "mask", False)))


def as_dof(given: object) -> float:
    """Degrees of freedom: positive, and infinite for a u that is known exactly."""
    if given is math.inf:
        return math.inf
    infinite = given is None or (isinstance(given, float | np.floating) and given == math.inf)
    return math.inf if infinite else as_positive(given, "dof")


def as_positive(given: object, what: str, *, or_zero: bool = False) -> float:
    """A finite float above zero, or from zero on."""
    number = as_number(given, what)
    if number < 0 or (number == 0 and not or_zero):
        key = "input.negative" if or_zero else "input.not_positive"
        raise error(key, what=_role(what), given=quoted(given))
    return number


def as_count(given: object, what: str, least: int, most: int) -> int:
    """A whole number within bounds; 1e6 will do."""
    number = as_number(given, what)
    if not (number.is_integer() and least <= number <= most):
        most_text = f"{most:_}"
        raise error(
            "input.count", what=_role(what), given=quoted(given), least=least, most=most_text
        )
    return int(number)


def as_probability(given: object) -> float:
    """A coverage probability, as 0.95 or "95 %"."""
    if isinstance(given, str) and given.strip().endswith("%"):
        given = as_number(given.strip()[:-1], "p") / 100
    p = as_number(given, "p")
    if not 0 < p < 1:
        raise error("input.probability", given=quoted(given))
    return p


def as_name(given: object) -> str | None:
    """An optional name. A whole number here is nearly always what follows a decimal comma."""
    if given is None or isinstance(given, str):
        return given or None
    raise error("input.name_is_number" if type(given) is int else "input.name", given=quoted(given))


def is_measured_column(given: object) -> bool:
    """Whether `kit.measure_each` made it, known without importing what that needs."""
    return hasattr(type(given), "_is_measured_column")


def is_pandas(given: object) -> bool:
    """Whether it is one of pandas' frames or series, known without importing pandas."""
    return hasattr(given, "to_numpy") and type(given).__module__.startswith("pandas")


def from_pandas(given: Any) -> Any:
    """A pandas series as a column, with the name and unit of its heading; anything else as is."""
    if not is_pandas(given):
        return given
    from kit.notation.series import column_of

    return column_of(given)


def as_numbers(given: object, what: str = "readings") -> Floats:
    """A new array of finite floats, from a list, an array, pasted text or a table's column.

    The empty cells of a column are no readings, and are left out; any other NaN is refused.
    """
    given = from_pandas(given)
    if is_measured_column(given):
        raise error("columns.not_readings")
    if isinstance(given, str):
        given = _split(given)
    elif isinstance(given, ColumnLike):
        given = given.values[~np.isnan(given.values)]
    elif isinstance(given, Mapping | bytes | set) or not isinstance(given, Iterable):
        raise error("input.not_a_list", what=_role(what), given=quoted(given))
    if isinstance(given, np.ndarray):
        if given.ndim == 2 and 1 in given.shape:  # one row, or one column
            given = np.ravel(given)
        if given.ndim != 1:
            raise error("input.not_a_list", what=_role(what), given=quoted(given))
        if given.dtype.kind in "fiu" and np.isfinite(given).all() and not _is_masked(given):
            return np.array(given, dtype=np.float64)
    items: list[Any] = list(given)
    numbers = [
        item if type(item) is float and math.isfinite(item) else _item(item, place)
        for place, item in enumerate(items, 1)
    ]
    question_commas(";".join(item for item in items if isinstance(item, str)))
    if _split_by_commas(items):
        warn("input.commas_split", whole=items[0], decimals=items[1], count=len(items))
    return np.array(numbers, dtype=np.float64)


def _item(item: object, place: int) -> float:
    number = parse_number(item) if isinstance(item, str) else None
    return as_number(item if number is None else float(number), text("input.item", place=place))


def _split(pasted: str) -> list[str]:
    """The numbers of pasted text. Spaces separate them only where nothing stronger does."""
    pasted = pasted.strip().strip("[]")
    items = []
    for cell in re.split(r"[;\t\r\n]+", pasted):
        if parse_number(cell) is not None and cell != pasted:
            if not re.search("[;\t]", pasted) and _THREES.fullmatch(cell.strip()):
                raise error("input.spaces_split", given=quoted(cell))
            items.append(cell)
            continue
        for word in re.split(r",? +", cell.strip()):
            word = word.removesuffix(",")
            if re.match(r"0\d\d", word):  # the tail of "1 000,5"
                raise error("input.spaces_split", given=quoted(cell))
            items += word.split(",") if word.count(".") > 1 else [word]
    return [item for item in items if item.strip()]


def _split_by_commas(items: list[Any]) -> bool:
    """Whether a list looks like [0,13, 0,14]: close whole parts, with unrelated numbers between."""
    if len(items) % 2 or not items or any(type(item) is not int for item in items):
        return False
    wholes, decimals = items[0::2], items[1::2]
    if min(decimals) < 0 or not any(decimals):
        return False
    if not any(wholes):
        return True
    centre = sum(wholes) / len(wholes)
    close = max(wholes) - min(wholes) <= max(1, 0.05 * abs(centre))
    apart = max(abs(decimal - centre) for decimal in decimals) >= max(3, 0.3 * abs(centre))
    return len(wholes) > 1 and close and apart


def _role(what: str) -> str:
    try:
        return text(f"input.role.{what}")
    except KeyError:
        return what
