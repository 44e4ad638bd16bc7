"""The whole derivation: the model, each input's uncertainty, their combination, the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

from kit.metrology.model.graph import Node, underlying
from kit.metrology.model.quantity import Quantity, as_quantity, linearised
from kit.metrology.steps import expression as x
from kit.metrology.steps import rules
from kit.metrology.steps.expression import Expression
from kit.metrology.steps.rules import Equation, Line, equation
from kit.metrology.steps.stages import Stage, Variable, is_measurement, stages
from kit.notation.display import Block, Readable
from kit.notation.language import text
from kit.notation.latex import latex_written
from kit.notation.settings import convention
from kit.notation.writing import write_result

_LONGEST_ROW = 60


def _rows(line: Equation) -> list[list[Expression]]:
    """Members, as many to a row as fit."""
    rows = [list(line.members[:2])]
    for member in line.members[2:]:
        if sum(len(m.text) for m in (*rows[-1], member)) > _LONGEST_ROW:
            rows.append([])
        rows[-1].append(member)
    return rows


def _latex_rows(line: Equation) -> list[str]:
    first, *others = (" = ".join(member.latex for member in row) for row in _rows(line))
    left = line.members[0].latex
    return [f"{left} &{first.removeprefix(left)}", *(f"&= {row}" for row in others)]


@dataclass(frozen=True, repr=False)
class Derivation(Readable):
    """Typeset in a notebook, plain in `print`, and ready for a report in `.latex`."""

    quantity: Quantity

    @property
    def latex(self) -> str:
        """One ``aligned`` environment (amsmath), to put between ``\\[`` and ``\\]``."""
        rows = []
        for line in _lines(self.quantity):
            rows += [rf"& \text{{{line}}}"] if isinstance(line, str) else _latex_rows(line)
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _blocks(self) -> Sequence[Block]:
        blocks = []
        for line in _lines(self.quantity):
            if isinstance(line, str):
                blocks.append(line)
            else:
                rows = (" = ".join(member.text for member in row) for row in _rows(line))
                blocks.append("  " + f"\n  {' ' * len(line.members[0].text)} = ".join(rows))
        return blocks

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"

    def _repr_html_(self) -> str:
        parts = []
        for line in _lines(self.quantity):
            if isinstance(line, str):
                parts.append(f'<p style="margin:0.7em 0 0.2em">{escape(line)}</p>')
            else:
                body = escape(r" \\ ".join(_latex_rows(line)))
                parts.append(
                    '<div style="padding:0.4em 0 0.4em 1.5em;overflow:auto hidden">'
                    rf"\(\displaystyle\begin{{aligned}}{body}\end{{aligned}}\)</div>"
                )
        return f"<div>{''.join(parts)}</div>"


def _model(stage: Stage) -> tuple[Expression, Expression]:
    symbols = {v.node: x.symbol(v.name) for v in stage.variables}
    return x.symbol(stage.result.name), x.formula(stage.result.node, symbols)


def _stage_lines(stage: Stage, done: set[Node]) -> Iterator[Line]:
    numbers = {v.node: rules.estimate_of(v) for v in stage.variables}
    yield text("steps.model")
    put_in = x.formula(stage.result.node, numbers)
    yield equation(*_model(stage), put_in, rules.estimate_of(stage.result))
    new = [v for v in stage.variables if v.u and is_measurement(v.node) and v.node not in done]
    done.update(v.node for v in new)
    if new:
        yield text("steps.inputs")
        yield from map(rules.own_uncertainty, new)
    if any(v.u for v in stage.variables):
        yield from rules.combination(stage)


def _lines(q: Quantity) -> Iterator[Line]:
    node = q._node
    y = Variable(node, q.name or ("x" if is_measurement(node) else "y"), linearised(q))
    if is_measurement(node):
        if y.u:
            yield text("steps.sources" if len(underlying(node).errors) > 1 else "steps.source")
            yield rules.own_uncertainty(y)
    elif cut := stages(node):
        done: set[Node] = set()
        for stage in cut:
            yield from _stage_lines(stage, done)
        y = cut[-1].result
    else:
        yield text("steps.too_long")
        law = Expression(r"\sqrt{\sum_{i,j} c_i c_j\, u(x_i, x_j)}", "√(Σ cᵢ·cⱼ·u(xᵢ, xⱼ))")
        yield equation(rules.u_of(y), law, rules.u_number(y))
    if (k := convention().k) and y.u:
        yield text("steps.expanded")
        U = x.number(k * y.u, node.unit, rules.DIGITS)
        k_u = x.product(x.symbol("k"), rules.u_of(y))
        yield equation(x.symbol("U"), k_u, x.product(x.number(k), rules.u_number(y)), U)
    written = write_result(q.value, y.u, node.unit, name=q.name)
    yield text("steps.result")
    yield equation(x.symbol(y.name), Expression(latex_written(written), written))


def model_of(q: Quantity) -> list[tuple[Expression, Expression]]:
    """A quantity's named constants and formulas, each as two sides; none if it is too long."""
    cut = None if is_measurement(q._node) else stages(q._node)
    exact = (
        v for stage in cut or [] for v in stage.variables if not v.u and is_measurement(v.node)
    )
    constants = {v.name: (x.symbol(v.name), rules.estimate_of(v)) for v in exact}
    return [*constants.values(), *(_model(stage) for stage in cut or [])]


def steps(q: Quantity) -> Derivation:
    """The derivation of u, as a student would write it.

    It uses the sum rule or the relative rule where they apply, else partial derivatives. A result
    that was named on the way gets a stage of its own.
    """
    return Derivation(as_quantity(q, "steps"))
