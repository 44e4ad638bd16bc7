"""A quantity from a written result."""

from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import measure
from kit.notation.errors import quoted, warn
from kit.notation.reading import question_commas
from kit.notation.result_parsing import missing_brackets, read_result


def parse_result(text: str) -> Quantity:
    """A quantity from a result as people write it. With "k = 2", what follows ± is taken as U.

    >>> parse_result("(1,313 ± 0,012)·10⁻¹ S.m-1")
    (0.1313 ± 0.0012) S/m
    """
    result = quantity_written(text)
    if doubt := missing_brackets(text):
        warn(doubt, given=quoted(text))
    question_commas(text)
    return result


def quantity_written(text: str) -> Quantity:
    """`parse_result` without its warnings, for a text that the reader did not write."""
    written = read_result(text)
    return measure(written.value, str(written.unit), u=written.u or None, name=written.name)
