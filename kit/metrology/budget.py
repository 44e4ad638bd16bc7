"""The uncertainty budget: what each source brings to a result (GUM 5.1.3)."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from kit.metrology.model.graph import input_names
from kit.metrology.model.laws import LAWS
from kit.metrology.model.propagation import Component
from kit.metrology.model.quantity import Quantity, as_quantity, linearised
from kit.metrology.type_a import REPEATABILITY
from kit.notation.display import Block, Grid, Readable, ShownNumber
from kit.notation.language import Phrase, text
from kit.notation.rounding import last_place, significant
from kit.notation.unit_parsing import parse_unit
from kit.notation.units import Unit, interval_unit, unit_of
from kit.notation.writing import with_unit, write_number, write_percent

CORRELATION = "correlation"


@dataclass(frozen=True)
class BudgetRow:
    """One source of error, or the correlations together (whose `law` is "correlation")."""

    quantity: str
    """The name of the input that it affects."""
    law: str
    u: float
    """In `unit`, that of the input."""
    sensitivity: float
    """∂y/∂x, in the result's unit per `unit`."""
    contribution: float
    """|sensitivity|·u. For the correlations, the root of what they add to u², with its sign."""
    share: float
    """Its fraction of u². The shares add up to 1; that of the correlations can be negative."""
    unit: str = ""
    dof: float = math.inf
    value: float = 0.0
    """That of the input."""
    evaluation: str = ""
    """ "A" or "B"."""
    _source: str | Phrase | None = field(default=None, repr=False)

    @property
    def source(self) -> str:
        """The name of the source; empty if it has none."""
        return "" if self._source is None else str(self._source)

    @property
    def label(self) -> str:
        """Quantity and source together, as a figure shows them."""
        if self.quantity and self.source:
            return f"{self.quantity} ({self.source})"
        return self.quantity or self.source

    @property
    def name(self) -> str:
        """The name given to the source, else its label."""
        return self._source if isinstance(self._source, str) else self.label


@dataclass(frozen=True, repr=False)
class Budget(Readable):
    """The sources of a result, largest first."""

    quantity: Quantity
    rows: tuple[BudgetRow, ...]

    def __iter__(self) -> Iterator[BudgetRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def _blocks(self) -> Sequence[Block]:
        if not self.rows:
            return [str(self.quantity), text("results.budget.exact")]
        columns = ("source", "law", "u", "sensitivity", "contribution", "share")
        header = [text(f"results.budget.{column}") for column in columns]
        blocks: list[Block] = [str(self.quantity), Grid(header, [*map(self._cells, self.rows)], 2)]
        first = next(row for row in self.rows if row.law != CORRELATION)
        if first.share > 1.05 * min(row.share for row in self.rows) >= 0:
            blocks.append(text("results.budget.advice", name=first.label))
        return blocks

    def _cells(self, row: BudgetRow) -> list[str]:
        share = write_share(row.share, 1 if 0 < abs(row.share) < 0.01 else 0)
        if row.law == CORRELATION:
            return [row.label, "", "", "", "", share]
        return [
            row.label,
            LAWS[row.law].translated(),
            with_unit(write_number(row.u, 3), row.unit),
            with_unit(write_number(row.sensitivity, 3), _per(self.quantity.unit, row.unit)),
            with_unit(_contribution(row, self.quantity.u), self.quantity.unit),
            share,
        ]


def write_share(share: float, decimals: int) -> str:
    """A share as a percentage; one too small to show is not written as nothing."""
    return f"< {write_percent(0.001, 1)}" if 0 < share < 0.0005 else write_percent(share, decimals)


def _per(result: str, source: str) -> Unit:
    """A sensitivity's unit. Only equal symbols cancel: mL against L would change its number."""
    exponents = dict(interval_unit(parse_unit(result)).terms)
    for symbol, exponent in interval_unit(parse_unit(source)).terms:
        exponents[symbol] = exponents.get(symbol, 0) - exponent
    return unit_of(tuple(term for term in exponents.items() if term[1]))


def _contribution(row: BudgetRow, u: float) -> str:
    """A contribution with the decimals of the combined u, so that a column compares at a glance."""
    if not 1e-5 <= u < 1e3:
        return write_number(row.contribution, 3)
    return write_number(row.contribution, decimals=-last_place(significant(u, 3)))


def _source_name(component: Component) -> str | Phrase | None:
    """An input's only source needs no name; several unnamed ones are told apart by their law."""
    one, alone = component.error, len(component.input.errors) == 1
    if one.name is None:
        return None if alone else Phrase(f"results.law.{one.law_name}")
    return None if alone and getattr(one.name, "key", None) == REPEATABILITY.key else one.name


def budget(q: Quantity) -> Budget:
    """A row per source: its u, its sensitivity cᵢ, its contribution |cᵢ|·uᵢ and its share of u²."""
    q = as_quantity(q, "budget")
    return Budget(q, tuple(ranked_rows(q).values()))


def ranked_rows(q: Quantity) -> dict[Hashable, BudgetRow]:
    """The rows, largest first, by the identity of their error."""
    linear = linearised(q)
    names = input_names(linear.order)
    components = linear.components.values()
    # Where correlations cancel everything, shares are of the sum of squares instead.
    apart = math.hypot(*(component.contribution for component in components))
    total = linear.u or apart or 1.0
    rows = {}
    for component in components:
        one, node = component.error, component.input
        rows[one.identity] = BudgetRow(
            quantity=names[node],
            law=one.law_name,
            u=one.u,
            sensitivity=component.contribution / one.u if one.u else linear.effect(node, 1.0),
            contribution=abs(component.contribution),
            share=(component.contribution / total) ** 2,
            unit=str(node.unit),
            dof=one.dof,
            value=node.value,
            evaluation="A" if one.type_a else "B",
            _source=_source_name(component),
        )
    share = (linear.u / total) ** 2 - (apart / total) ** 2
    if abs(share) > 1e-12:
        root = math.copysign(total * math.sqrt(abs(share)), share)
        name = Phrase("results.budget.correlation")
        rows[CORRELATION] = BudgetRow("", CORRELATION, 0.0, 0.0, root, share, _source=name)
    return dict(sorted(rows.items(), key=lambda item: -abs(item[1].contribution)))


def worst_case(q: Quantity) -> float:
    """The old bound Σ|∂f/∂xᵢ|·u(xᵢ) over the inputs: u if they all erred together, the worst way.

    It is a plain number, in the unit of `q`.
    """
    q = as_quantity(q, "worst_case")
    by_input: dict[object, list[float]] = {}
    for component in linearised(q).components.values():
        by_input.setdefault(component.input, []).append(component.contribution)
    bound = math.fsum(math.hypot(*contributions) for contributions in by_input.values())
    return ShownNumber(bound, with_unit(write_number(bound, 2), q.unit))
