"""The class's own measurements of one quantity, brought together."""

from collections import Counter
from dataclasses import dataclass

from kit.grading.gradebook.results import Asked, Results
from kit.metrology.comparison import ZScore, z_score
from kit.metrology.model.quantity import Quantity
from kit.metrology.outliers import outliers
from kit.metrology.type_a import Repeated, mean_of
from kit.metrology.type_b import measure
from kit.notation.errors import KitError

_RISK = 0.01
_MOST_SET_ASIDE = 30


@dataclass(frozen=True)
class Group:
    """One submission's result."""

    student: str
    result: Quantity
    set_aside: bool
    z: ZScore | None


@dataclass(frozen=True)
class Pool:
    """The mean of the groups' values, with u = s/√n: it trusts no group's own uncertainty."""

    question: Asked
    mean: Repeated
    groups: tuple[Group, ...]


def _wild(values: list[float]) -> set[int]:
    """The places of the values that Grubbs's test rejects.

    Up to a quarter of the values are taken out, farthest first, and the last rejection decides
    (Rosner's procedure), so that two wild groups cannot hide each other.
    """
    left, taken, wild = list(range(len(values))), [], 0
    for _ in range(min(max(1, len(values) // 4), _MOST_SET_ASIDE)):
        if len(left) < 3:
            break
        suspects = outliers([values[place] for place in left], limit=0.5, alpha=_RISK).suspects
        if not suspects:
            break
        taken.append(left.pop(suspects[0].index))
        wild = len(taken) if suspects[0].rejected_by_grubbs else wild
    return set(taken[:wild])


def _z(result: Quantity, others: list[Quantity]) -> ZScore | None:
    """Against the other groups; one that gave no uncertainty is lent their standard deviation."""
    try:
        if len(others) == 1:
            return z_score(result, others[0])
        mean = mean_of([other.value for other in others], result.unit)
        return z_score(result if result.u else measure(result.value, result.unit, u=mean.s), mean)
    except KitError:  # no uncertainty on either side
        return None


def pool(results: Results, asked: Asked) -> Pool | None:
    """None where fewer than two groups have a result."""
    found = [
        (results.names(row), measured)
        for row in results.counted
        if (measured := row.questions[asked.name].measured)
    ]
    if len(found) < 2:
        return None
    unit = Counter(unit for _, (_, _, unit) in found).most_common(1)[0][0]
    students, given = [], []
    for student, (value, u, own_unit) in found:
        try:
            given.append(measure(value, own_unit or unit, u=u or None).to(unit))
            students.append(student)
        except KitError:  # another kind of quantity
            continue
    if len(given) < 2:
        return None
    wild = _wild([result.value for result in given])
    kept = {place: result for place, result in enumerate(given) if place not in wild}
    groups = []
    for place, (student, result) in enumerate(zip(students, given, strict=True)):
        z = _z(result, [other for there, other in kept.items() if there != place])
        # Among equal readings the test rejects the least difference: that is no wild group.
        groups.append(
            Group(student, result, place in wild and z is not None and not z.compatible, z)
        )
    mean = mean_of([group.result.value for group in groups if not group.set_aside], unit)
    return Pool(asked, mean, tuple(groups))
