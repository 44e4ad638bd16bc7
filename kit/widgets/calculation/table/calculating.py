"""Formulas on columns, constants and fitted parameters."""

import re
from collections.abc import Sequence
from contextlib import suppress

from kit.metrology.expanded import expanded
from kit.metrology.formula.parser import Formula, parse_formula
from kit.metrology.formula.tokens import LONGEST_NAME
from kit.metrology.model.quantity import Quantity
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.widgets.calculation.calls import call_for
from kit.widgets.calculation.entries import Entry
from kit.widgets.calculation.outcome import Remarks, described_quantity, python_assignment
from kit.widgets.calculation.table import derivative
from kit.widgets.calculation.table.entries import Line, TableEntries, is_symbol, symbol_of
from kit.widgets.calculation.table.measuring import check_free, summary
from kit.widgets.calculation.table.outcome import TableOutcome, Worked

MOST_CONSTANTS = 40


def calculate(lines: Sequence[Line], entries: TableEntries, outcome: TableOutcome) -> Worked:
    """Work out each formula from what comes before it. Any other name is a constant to describe."""
    worked = Worked()
    for line in lines:
        formula, remarks = None, Remarks()
        if line.formula.strip():
            with remarks.listening():
                formula = _parsed(line.formula, outcome)
        worked.lines.append((formula, remarks))
    to_come = {formula.name for formula, _ in worked.lines if formula}
    for line, (formula, remarks) in zip(lines, worked.lines, strict=True):
        if formula is None:
            continue
        with remarks.listening():
            check_free(formula.name, outcome.names)
            pair = derivative.derived_pair(formula, outcome.axes, [*outcome.names, *to_come])
            needed = pair or formula.variables
            new = [name for name in needed if name not in outcome.names]
            outcome.names.append(formula.name)
            if any(name in outcome.axes for name in needed):
                outcome.axes.append(formula.name)
            if later := [name for name in new if name in to_come]:
                raise error("widget_table.comes_later", name=later[0])
            if len(worked.constants) + len(new) > MOST_CONSTANTS:
                raise error("formula.too_many_variables", most=MOST_CONSTANTS)
            for name in new:
                worked.constants[name] = _constant(name, entries, outcome)
            _evaluate(formula, pair, line.unit.strip(), remarks, entries, outcome)
        remarks.question_angles(formula, outcome.values)
    return worked


def _parsed(typed: str, outcome: TableOutcome) -> Formula:
    """People write T² = T^2, or 1/L alone: the result's name is then made from what they wrote."""
    left, _, right = typed.rpartition("=")
    formula = parse_formula(right if "=" not in left else typed)
    taken = [*outcome.names, *outcome.labels, *formula.variables]
    label = " ".join((left if left.strip() else right).split())
    name = label if left.strip() and is_symbol(label) else symbol_of(label, taken)
    if name != label and label not in taken and len(label) <= LONGEST_NAME:
        outcome.labels[name] = label
        with suppress(KitError):
            if not re.search(r"\w \w", label):  # several words, and no product
                outcome.spelt[name] = parse_formula(label).term
    if name in formula.variables:
        raise error("formula.both_sides", name=name)
    return Formula(name, formula.variables, formula.term)


def _constant(name: str, entries: TableEntries, outcome: TableOutcome) -> Remarks:
    entry, remarks = entries.constants.get(name, Entry()), Remarks()
    outcome.names.append(name)
    if entry.value.strip():
        with remarks.listening():
            remarks.said = described_quantity(outcome.make(name, call_for(name, entry)))
    elif name[:1] == "d" and name[1:] in outcome.axes:
        remarks.said = text("widget_table.derivative_alone", name=name)
    else:
        remarks.said = text("widget_table.is_constant", name=name, names=", ".join(outcome.columns))
    return remarks


def _evaluate(
    formula: Formula,
    pair: list[str],
    unit: str,
    remarks: Remarks,
    entries: TableEntries,
    outcome: TableOutcome,
) -> None:
    if waiting := [name for name in pair or formula.variables if name not in outcome.values]:
        remarks.said = text("widget_calculator.waiting", names=", ".join(waiting))
        return
    names = outcome.identifiers
    if pair:
        result = derivative.derivative(*(outcome.values[name] for name in pair))
        expression = f"derivative({names[pair[0]]}, {names[pair[1]]})"
        outcome.program += [derivative.PYTHON] * (derivative.PYTHON not in outcome.program)
    else:
        result, expression = formula.evaluate(outcome.values), formula.python(names)
    label = outcome.labels.get(formula.name, formula.name)
    result = (result.to(unit) if unit else result).named(label)
    single = isinstance(result, Quantity)
    remarks.said = written(result, entries.p) if single else summary(result)
    if label != formula.name:
        remarks.said += "\n" + text("widget_table.in_formulas", name=formula.name)
    outcome.values[formula.name] = result
    outcome.program.append(python_assignment(names[formula.name], expression, unit, label))
    if single:
        outcome.program.append(printing(formula.name, entries.p, outcome))


def written(q: Quantity, p: float | None) -> str:
    """A result, and under it the expanded result if one is asked for."""
    return f"{q}\n{expanded(q, p=p)}" if p else str(q)


def printing(name: str, p: float | None, outcome: TableOutcome) -> str:
    """The Python that prints what `written` gives."""
    q = outcome.identifiers[name]
    return f'print({q}, kit.expanded({q}, p={p}), sep="\\n")' if p else f"print({q})"
