"""The model of the table page: one from a list, or a typed formula."""

import re
from dataclasses import replace

from kit.metrology.expanded import expanded
from kit.metrology.fitting.curve import CurveFit, fit_curve
from kit.metrology.fitting.line import Fit, fit_line
from kit.metrology.formula.parser import parse_formula
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.notation.reading import number_and_unit
from kit.notation.writing import write_count
from kit.widgets.calculation.calls import Call, call_for, literal
from kit.widgets.calculation.entries import Entry
from kit.widgets.calculation.table.entries import TableEntries, symbol_of
from kit.widgets.calculation.table.outcome import TableOutcome

MODELS = {
    "proportional": "{a}*{x}",
    "line": "{a}*{x} + {b}",
    "parabola": "{a}*{x}^2 + {b}*{x} + {c}",
    "inverse": "{a}/{x}",
    "power": "{a}*{x}^{n}",
    "decay": "{A}*exp(-{x}/{tau})",
    "decay_to_level": "{A}*exp(-{x}/{tau}) + {B}",
    "charging": "{A}*(1 - exp(-{x}/{tau}))",
    "growth": "{A}*exp({k}*{x})",
    "sine": "{A}*sin(2*pi*{x}/{T} + {phi}) + {B}",
    "damped": "{A}*exp(-{x}/{tau})*sin(2*pi*{x}/{T} + {phi}) + {B}",
}
_LINES = ("proportional", "line")
_PARAMETERS = ("a", "b", "c", "n", "k", "A", "B", "T", "tau", "phi")


def _listed(model: str, outcome: TableOutcome) -> str:
    """A listed model in x's own name, with parameters that hide no column and no constant."""
    names = {name: symbol_of(name, outcome.names) for name in _PARAMETERS}
    return MODELS[model].format(x=outcome.x, **names)


def fit_model(entries: TableEntries, outcome: TableOutcome) -> None:
    """Fit y against x, if there is a model, and make its parameters available to formulas."""
    model, remarks, lines = entries.model.strip(), outcome.on_fit, []
    if waiting := [name for name in (outcome.x, outcome.y) if name not in outcome.values]:
        remarks.said = text("widget_calculator.waiting", names=", ".join(waiting))
        return
    with remarks.listening():
        if outcome.x == outcome.y:
            raise error("widget_table.same_axes")
        if not model:
            return
        typed = _listed(model, outcome) if model in MODELS else model
        lines = _line(typed, outcome) if model in _LINES else _curve(typed, entries, outcome)
        for name in outcome.parameters if entries.p else ():
            lines.append(str(expanded(outcome.values[name], p=entries.p)))
            q = outcome.identifiers[name]
            outcome.program.append(f"print(kit.expanded({q}, p={entries.p}))")
    if outcome.model is not None:
        remarks.question_angles(outcome.model, {outcome.x: outcome.values[outcome.x]})
    # A curve repeats its doubts among its lines.
    remarks.said = "\n".join(line for line in lines if line not in remarks.warnings)


def _keep(name: str, value: object, python: str, outcome: TableOutcome) -> None:
    outcome.names.append(name)
    outcome.parameters.append(name)
    outcome.values[name] = value
    outcome.program.append(f"{outcome.identifiers[name]} = {python}")


def _line(typed: str, outcome: TableOutcome) -> list[str]:
    outcome.model = parse_formula(f"{outcome.y} = {typed}")
    names = [name for name in outcome.model.variables if name != outcome.x]
    axes = outcome.code(outcome.x), outcome.code(outcome.y)
    call = Call(fit_line, axes, {} if len(names) == 2 else {"intercept": False})
    fit: Fit = call.made()
    outcome.fit = fit
    outcome.program += [call.python("fit = "), "print(fit)"]
    x, y = (outcome.labels.get(name, name) for name in (outcome.x, outcome.y))
    x = f"({x})" if re.search("[-+−]", x) else x
    equation = " + ".join([f"{y} = {names[0]} × {x}", *names[1:]])
    lines = [text("fit.equation", equation=equation, n=write_count(fit.n))]
    for name, part in zip(names, ("slope", "intercept"), strict=False):
        q = getattr(fit, part).named(name)
        _keep(name, q, f"fit.{part}.named({literal(name)})", outcome)
        lines.append(text(f"fit.{part}", result=q))
    return [*lines, *fit._verdict()]


def _curve(typed: str, entries: TableEntries, outcome: TableOutcome) -> list[str]:
    left, _, right = typed.rpartition("=")
    if "=" in left:
        raise error("formula.equals")
    stated = left.partition("(")[0].strip()
    if stated != outcome.y and stated in outcome.axes:
        raise error("widget_table.other_y", name=stated, y=outcome.y)
    formula = parse_formula(right)
    if columns := [n for n in formula.variables if n in outcome.axes and n != outcome.x]:
        raise error("widget_table.column_in_model", name=columns[0], x=outcome.x)
    abscissa = outcome.x if outcome.x in formula.variables else "x"
    outcome.model = replace(formula, name=outcome.y)
    if abscissa not in formula.variables or (abscissa != outcome.x and "x" in outcome.names):
        raise error("curve.no_x", name=outcome.x, names=", ".join(formula.variables))
    names = [name for name in formula.variables if name != abscissa]
    outcome.unknowns = [name for name in names if name not in outcome.names]
    if waiting := [n for n in names if n in outcome.names and n not in outcome.values]:
        return [text("widget_calculator.waiting", names=", ".join(waiting))]
    known: dict[str, object] = {n: outcome.code(n) for n in names if n in outcome.names}
    start: dict[str, object] = {}
    for name in outcome.unknowns:
        if value := entries.known.get(name, "").strip():
            outcome.names.append(name)
            try:
                outcome.make(name, call_for(name, Entry(value)))
            except KitError as cause:
                field = text("widget_table.known", name=name)
                raise error("results.named", name=field, rest=cause) from None
            known[name] = outcome.code(name)
        elif value := entries.start.get(name, "").strip():
            number, unit = number_and_unit(value, name)
            start[name] = value if unit else float(number)
    x_name = outcome.x if outcome.x in outcome.labels else ""
    given = {"start": start, "known": known, "x_name": x_name}
    options = {key: one for key, one in given.items() if one}
    call = Call(
        fit_curve, (right.strip(), outcome.code(outcome.x), outcome.code(outcome.y)), options
    )
    fit: CurveFit = call.made()
    outcome.fit = fit
    outcome.program += [call.python("fit = "), "print(fit)"]
    for name, q in fit.parameters.items():
        _keep(name, q, f"fit[{literal(name)}]", outcome)
    held = [text("widget_table.held", result=outcome.values[name]) for name in known]
    return [*map(str, fit._blocks()), *held]
