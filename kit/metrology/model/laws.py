"""The probability laws of an error (GUM 4.3, JCGM 101 6.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kit.notation.language import text
from kit.notation.reading import Floats

Draw = Callable[["np.random.Generator", Floats, float], None]


@dataclass(frozen=True)
class Law:
    """A law centred on zero."""

    name: str
    divisor: float
    """What its width is divided by to give the standard uncertainty."""
    written_divisor: str
    draw: Draw
    """Fills an array with draws of a given width."""

    def translated(self) -> str:
        """Its name in the language in force."""
        return text(f"results.law.{self.name}")


def _normal(generator: "np.random.Generator", out: Floats, u: float) -> None:
    """Box and Muller's method (JCGM 101, C.4): twice as fast as NumPy's own.

    Its logarithm and sines are in single precision, so a draw is right to a millionth of u. It
    reaches 6.7 u, beyond which a normal law puts one draw in fifty billion.
    """
    pairs = (len(out) + 1) // 2
    words = generator.bit_generator.random_raw(pairs).view(np.uint32)
    radius, angle = words[:pairs].astype(np.float32), words[pairs:].astype(np.float32)
    radius += np.float32(0.5)
    radius *= np.float32(2**-32)
    np.log(radius, out=radius)
    radius *= np.float32(-2)
    np.sqrt(radius, out=radius)
    angle *= np.float32(2 * math.pi / 2**32)
    scaled = np.multiply(radius, u, dtype=np.float64)
    np.multiply(scaled, np.cos(angle), out=out[:pairs])
    rest = len(out) - pairs
    np.multiply(scaled[:rest], np.sin(angle[:rest]), out=out[pairs:])


def _uniform(generator: "np.random.Generator", out: Floats, a: float) -> None:
    """Two draws from each 64-bit word: four billion levels are plenty, and take less time."""
    words = generator.bit_generator.random_raw((len(out) + 1) // 2)
    np.multiply(words.view(np.int32)[: len(out)], a / 2**31, out=out)


def _triangular(generator: "np.random.Generator", out: Floats, a: float) -> None:
    generator.random(out=out)
    out -= generator.random(len(out))
    out *= a


def _arcsine(generator: "np.random.Generator", out: Floats, a: float) -> None:
    _uniform(generator, out, math.pi / 2)
    np.sin(out, out=out)
    out *= a


def widen_to_student(generator: "np.random.Generator", draws: Floats, dof: float) -> None:
    """Turn normal draws into Student's; the rows of a table share one χ² (JCGM 102, 5.3.2)."""
    draws /= np.sqrt(generator.chisquare(dof, draws.shape[-1]) / dof)


NORMAL = Law("normal", 1.0, "", _normal)
UNIFORM = Law("uniform", math.sqrt(3), "√3", _uniform)
TRIANGULAR = Law("triangular", math.sqrt(6), "√6", _triangular)
ARCSINE = Law("arcsine", math.sqrt(2), "√2", _arcsine)
STUDENT_T = Law("student_t", 1.0, "", _normal)
LAWS = {law.name: law for law in (NORMAL, UNIFORM, TRIANGULAR, ARCSINE, STUDENT_T)}
