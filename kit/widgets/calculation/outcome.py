"""What the calculator makes of its entries: a result, or what stands in its way, field by field."""

import dataclasses
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from kit.metrology.comparison import ZScore, z_score
from kit.metrology.expanded import Expanded, expanded
from kit.metrology.formula.parser import Formula, parse_formula, python_identifiers
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Repeated
from kit.notation.conventions import PRESETS, Convention
from kit.notation.errors import KitError, KitWarning
from kit.notation.language import language, text, without_code
from kit.notation.reading import parse_number, question_commas
from kit.notation.result_parsing import read_result
from kit.notation.writing import with_unit, write_number
from kit.widgets.calculation.angles import bare_angles
from kit.widgets.calculation.calls import Call, call_for, laid_out, literal
from kit.widgets.calculation.entries import Entries, Entry

DRAWS = 200_000
SEED = 1


@dataclass
class Remarks:
    """What is written beside one field."""

    said: str = ""
    warnings: list[str] = field(default_factory=list)
    error: str = ""

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Keep the kit's error and warnings for the page, in words that ask for no Python."""
        with warnings.catch_warnings(record=True) as heard, without_code():
            warnings.simplefilter("always", KitWarning)
            try:
                yield
            except KitError as cause:
                self.error = str(cause)
        doubts = (str(one.message) for one in heard if one.category is KitWarning)
        self.warnings = list(dict.fromkeys([*self.warnings, *doubts]))

    def question_angles(self, formula: Formula, values: Mapping[str, Any]) -> None:
        """Name the angles that have no unit, where the engine only doubts the large ones."""
        if names := bare_angles(formula.term, values):
            vague = text("no_code.doubts.degrees_function"), text("curve.degrees", name=names[0])
            self.warnings = [doubt for doubt in self.warnings if doubt not in vague]
            self.warnings.append(text("widget_calculator.angle", names=", ".join(names)))

    def lines(self) -> list[str]:
        return [line for line in (self.said, *self.warnings, self.error) if line]


@dataclass
class Outcome:
    """`result` is None until the formula and all its variables can be read."""

    formula: Formula | None = None
    calls: dict[str, Call] = field(default_factory=dict)
    result: Quantity | None = None
    expanded: Expanded | None = None
    comparison: ZScore | None = None
    on_formula: Remarks = field(default_factory=Remarks)
    on_inputs: dict[str, Remarks] = field(default_factory=dict)
    on_result: Remarks = field(default_factory=Remarks)
    on_expanded: Remarks = field(default_factory=Remarks)
    on_unit: Remarks = field(default_factory=Remarks)
    on_reference: Remarks = field(default_factory=Remarks)


def work_out(entries: Entries) -> Outcome:
    """Everything that can be computed, under the settings in force. It never raises."""
    outcome = Outcome()
    if entries.formula.strip():
        with outcome.on_formula.listening():
            outcome.formula = parse_formula(entries.formula)
    else:
        outcome.on_formula.said = text("widget_calculator.start")
    if outcome.formula is None:
        return outcome
    values = {}
    for name in outcome.formula.variables:
        entry = entries.inputs.get(name, Entry())
        remarks = outcome.on_inputs[name] = Remarks()
        if not entry.value.strip():
            continue
        with remarks.listening():
            call = call_for(name, entry)
            quantity = call.made()
            remarks.said = described_quantity(quantity)
            outcome.calls[name], values[name] = call, quantity
    if waiting := [name for name in outcome.formula.variables if name not in values]:
        outcome.on_result.said = text("widget_calculator.waiting", names=", ".join(waiting))
        return outcome
    with outcome.on_result.listening():
        result = outcome.formula.evaluate(values)
        if entries.unit.strip():
            with outcome.on_unit.listening():
                result = result.to(entries.unit.strip())
        outcome.on_result.said = str(result)
        outcome.result = result
    outcome.on_result.question_angles(outcome.formula, values)
    if outcome.result is not None and entries.p:
        with outcome.on_expanded.listening():
            outcome.expanded = expanded(outcome.result, p=entries.p)
            outcome.on_expanded.said = str(outcome.expanded)
        # The same doubts come again each time that the result is written.
        outcome.on_expanded.warnings = []
    if outcome.result is not None and entries.reference.strip():
        with outcome.on_reference.listening():
            question_commas(entries.reference)
            outcome.comparison = z_score(outcome.result, _reference(entries, outcome.result))
            outcome.on_reference.said = str(outcome.comparison)
    return outcome


def _reference(entries: Entries, result: Quantity) -> float | str:
    """A reference with no unit is in that of the result."""
    typed = entries.reference.strip()
    if (number := parse_number(typed)) is not None:
        return float(number)
    written = read_result(typed)
    if written.unit.terms or written.uncertainty is None:
        return typed
    return f"({written.value} ± {written.u}) {result.unit}"


def described_quantity(q: Quantity) -> str:
    """What is said beside a variable that could be read."""
    if isinstance(q, Repeated):
        s = with_unit(write_number(q.s, 3), q.unit)
        return text("widget_calculator.mean_of", result=q, n=q.n, s=s)
    return str(q) if q.u else text("widget_calculator.exact", result=q)


def python_convention(convention: Convention) -> str:
    """A preset's name, or the call that makes a convention of one's own."""
    if PRESETS.get(convention.name) == convention:
        return literal(convention.name)
    own, default = dataclasses.asdict(convention), dataclasses.asdict(Convention())
    changed = [f"{key}={literal(value)}" for key, value in own.items() if value != default[key]]
    return laid_out("kit.Convention", changed)


def python_opening(convention: Convention, numpy: bool) -> list[str]:
    """A program's imports and settings."""
    settings = [f'language="{language().code}"', f"convention={python_convention(convention)}"]
    imports = ["import numpy as np"] * numpy + ["import kit"]
    return [*imports, "", laid_out("kit.configure", settings), ""]


def python_assignment(identifier: str, expression: str, unit: str, label: str) -> str:
    """The line that works out an expression, converts its result and names it."""
    if not re.fullmatch(r"[\w.]+(\([^()]*\))?", expression):
        expression = f"({expression})"
    if unit:
        expression += f".to({literal(unit)})"
    return f"{identifier} = {expression}.named({literal(label)})"


def python_of(entries: Entries, outcome: Outcome) -> str:
    """A program that prints the same result; empty while there is none."""
    formula = outcome.formula
    if formula is None or outcome.result is None:
        return ""
    names = python_identifiers([*formula.variables, formula.name])
    result, unit = names[formula.name], "" if outcome.on_unit.error else entries.unit.strip()
    lines = [
        *python_opening(entries.convention, "np." in formula.python(names)),
        *(call.python(f"{names[name]} = ") for name, call in outcome.calls.items()),
        python_assignment(result, formula.python(names), unit, formula.name),
        "",
        f"print(kit.budget({result}))",
    ]
    if outcome.expanded is not None:
        lines.append(f"print(kit.expanded({result}, p={entries.p}))")
    if outcome.comparison is not None:
        reference = literal(_reference(entries, outcome.result))
        lines.append(f"print(kit.z_score({result}, {reference}))")
    return "\n".join(lines)


def arguments_of(entries: Entries, outcome: Outcome) -> dict[str, object]:
    """The arguments with which `calculator` opens as it is now."""
    names = outcome.formula.variables if outcome.formula else tuple(entries.inputs)
    inputs = {name: entries.inputs[name].argument() for name in names if name in entries.inputs}
    preset = PRESETS.get(entries.convention.name) == entries.convention
    return {
        "formula": entries.formula,
        "inputs": inputs,
        "unit": entries.unit,
        "reference": entries.reference,
        "convention": entries.convention.name if preset else entries.convention,
        **({"p": entries.p} if entries.p else {}),
    }


def reopening(entries: Entries, outcome: Outcome) -> str:
    """The call that opens this calculator again: a notebook does not store what was typed."""
    arguments = arguments_of(entries, outcome)
    parts = [literal(entries.formula), literal(arguments["inputs"])]
    given = (key for key in ("unit", "reference", "p") if arguments.get(key))
    parts += [f"{key}={literal(arguments[key])}" for key in given]
    parts.append(f"convention={python_convention(entries.convention)}")
    return laid_out("kit.widgets.calculator", parts)
