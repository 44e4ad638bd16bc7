"""The rules on which schools disagree, as data."""

import dataclasses
import math
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from kit.notation.errors import error, quoted

ROUNDINGS = ("nearest", "up")
NOTATIONS = ("auto", "plain", "scientific", "sentence")
MOST_DIGITS = 15


def one_of(given: object, options: Collection[str], what: str) -> str:
    """The given option, or an error that lists the possible ones."""
    if not isinstance(given, str) or given not in options:
        listed = ", ".join(f'"{option}"' for option in options)
        raise error("input.not_an_option", what=what, given=quoted(given), options=listed)
    return given


def checked_digits(digits: object) -> int:
    """A number of significant digits."""
    if isinstance(digits, bool) or not isinstance(digits, Integral):
        raise error("input.digits", given=quoted(digits), most=MOST_DIGITS)
    if not 1 <= int(digits) <= MOST_DIGITS:
        raise error("input.digits", given=quoted(digits), most=MOST_DIGITS)
    return int(digits)


@dataclass(frozen=True)
class Convention:
    """How a school evaluates glassware and graduations, and writes a result.

    >>> Convention.preset("lycee").replace(name="mine", digits=2).reading_added
    True
    """

    name: str = "custom"
    _: dataclasses.KW_ONLY
    glassware: str = "uniform"
    """The law of a tolerance t: "uniform" (t/√3), "triangular" (t/√6) or "normal" (t/3)."""
    graduation: str = "uniform"
    """The law of one reading, within half a graduation q: "uniform" (q/√12), "normal" (q/6)
    or "triangular" (q/√24)."""
    reading_added: bool = False
    """Whether reading graduated glassware adds to its tolerance, or lies inside it."""
    k: float | None = None
    """A result is written with U = k·u, or with u if this is None."""
    digits: int = 2
    """Significant digits of the written uncertainty."""
    rounding: str = "nearest"
    """How the uncertainty is rounded: "nearest" or "up"."""
    notation: str = "auto"
    """ "plain", "scientific", or "auto": plain unless the value is very large or very small.
    "sentence" is as "auto", with no ±: C = 1.44 mol/L with u(C) = 0.02 mol/L."""

    def __post_init__(self) -> None:
        laws = ("uniform", "triangular", "normal")
        one_of(self.glassware, laws, "glassware")
        one_of(self.graduation, laws, "graduation")
        one_of(self.rounding, ROUNDINGS, "rounding")
        one_of(self.notation, NOTATIONS, "notation")
        object.__setattr__(self, "digits", checked_digits(self.digits))
        if not isinstance(self.reading_added, bool):
            raise error("input.not_a_flag", what="reading_added", given=quoted(self.reading_added))
        k: object = self.k
        if k is not None and not (isinstance(k, Real) and 0 < float(k) < math.inf):
            raise error("input.coverage_factor", given=quoted(k))

    @staticmethod
    def preset(name: str) -> "Convention":
        """One of "gum", "cpge", "lycee", "iut" and "analytical"."""
        plain = name.strip().lower().replace("é", "e") if isinstance(name, str) else name
        return PRESETS[one_of(plain, PRESETS, "convention")]

    def replace(self, **changes: Any) -> "Convention":
        """This convention with some of its fields changed."""
        for field in changes:
            one_of(field, [known.name for known in dataclasses.fields(self)], "Convention")
        return dataclasses.replace(self, **changes)


PRESETS = {
    "gum": Convention("gum"),
    "cpge": Convention("cpge", notation="scientific"),
    "lycee": Convention("lycee", reading_added=True, digits=1),
    "iut": Convention(
        "iut", graduation="normal", reading_added=True, k=2, rounding="up", notation="plain"
    ),
    "analytical": Convention("analytical", glassware="triangular", k=2, rounding="up"),
}
