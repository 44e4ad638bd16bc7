"""What the calculator makes of its entries: a result, or what stands in its way, field by field."""

import dataclasses
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from kit.metrology.comparison import ZScore, z_score
from kit.metrology.formula.parser import Formula, parse_formula, python_identifiers
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_a import Repeated
from kit.notation.conventions import PRESETS, Convention
from kit.notation.errors import KitError, KitWarning
from kit.notation.language import language, text
from kit.notation.reading import parse_number, question_commas
from kit.notation.result_parsing import read_result
from kit.notation.writing import with_unit, write_number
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
        """Keep the kit's error and warnings for the page, where no traceback can be seen."""
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always", KitWarning)
            try:
                yield
            except KitError as cause:
                self.error = str(cause)
        doubts = (str(one.message) for one in heard if one.category is KitWarning)
        self.warnings = list(dict.fromkeys([*self.warnings, *doubts]))

    def lines(self) -> list[str]:
        return [line for line in (self.said, *self.warnings, self.error) if line]


@dataclass
class Outcome:
    """`result` is None until the formula and all its variables can be read."""

    formula: Formula | None = None
    calls: dict[str, Call] = field(default_factory=dict)
    result: Quantity | None = None
    comparison: ZScore | None = None
    on_formula: Remarks = field(default_factory=Remarks)
    on_inputs: dict[str, Remarks] = field(default_factory=dict)
    on_result: Remarks = field(default_factory=Remarks)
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
            remarks.said = _described(quantity)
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


def _described(q: Quantity) -> str:
    if isinstance(q, Repeated):
        s = with_unit(write_number(q.s, 3), q.unit)
        return text("widget_calculator.mean_of", result=q, n=q.n, s=s)
    return str(q) if q.u else text("widget_calculator.exact", result=q)


def _convention(convention: Convention) -> str:
    if PRESETS.get(convention.name) == convention:
        return literal(convention.name)
    own, default = dataclasses.asdict(convention), dataclasses.asdict(Convention())
    changed = [f"{key}={literal(value)}" for key, value in own.items() if value != default[key]]
    return laid_out("kit.Convention", changed)


def python_of(entries: Entries, outcome: Outcome) -> str:
    """A program that prints the same result; empty while there is none."""
    formula = outcome.formula
    if formula is None or outcome.result is None:
        return ""
    names = python_identifiers([*formula.variables, formula.name])
    result, expression = names[formula.name], formula.python(names)
    if expression not in names.values():
        expression = f"({expression})"
    if entries.unit.strip() and not outcome.on_unit.error:
        expression += f".to({literal(entries.unit.strip())})"
    settings = [f'language="{language().code}"', f"convention={_convention(entries.convention)}"]
    lines = [
        *(["import numpy as np"] if "np." in formula.python(names) else []),
        "import kit",
        "",
        laid_out("kit.configure", settings),
        "",
        *(call.python(f"{names[name]} = ") for name, call in outcome.calls.items()),
        f"{result} = {expression}.named({literal(formula.name)})",
        "",
        f"print(kit.budget({result}))",
    ]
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
    }


def reopening(entries: Entries, outcome: Outcome) -> str:
    """The call that opens this calculator again: a notebook does not store what was typed."""
    arguments = arguments_of(entries, outcome)
    inputs = arguments["inputs"]
    assert isinstance(inputs, Mapping)
    rows = [
        laid_out(f"{literal(name)}: ", [f'"{key}": {literal(entry[key])}' for key in entry], "{}")
        for name, entry in inputs.items()
    ]
    parts = [literal(entries.formula), laid_out("", rows, "{}")]
    parts += [f"{key}={literal(arguments[key])}" for key in ("unit", "reference") if arguments[key]]
    parts.append(f"convention={_convention(entries.convention)}")
    return laid_out("kit.widgets.calculator", parts)
