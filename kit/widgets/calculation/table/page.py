"""The table page from end to end: its outcome, its Python, and the call that opens it again."""

from dataclasses import fields

from kit.lab.results_table import table
from kit.notation.language import text
from kit.widgets.calculation.calls import Call, Code, laid_out, literal
from kit.widgets.calculation.outcome import python_convention, python_opening
from kit.widgets.calculation.table.calculating import calculate
from kit.widgets.calculation.table.entries import TableEntries
from kit.widgets.calculation.table.fitting import fit_model
from kit.widgets.calculation.table.measuring import measure_columns, pasted
from kit.widgets.calculation.table.outcome import TableOutcome

ARGUMENTS = tuple(one.name for one in fields(TableEntries) if one.name not in ("convention", "p"))


def work_out(entries: TableEntries) -> TableOutcome:
    """Everything that can be computed, under the settings in force. It never raises."""
    outcome = TableOutcome()
    measure_columns(entries, outcome)
    if not outcome.measured:
        return outcome
    outcome.calculated = calculate(entries.calculated, entries, outcome)
    if len(outcome.axes) < 2:
        outcome.on_fit.said = text("widget_table.one_column")
    else:
        first = next(name for name in outcome.axes if name != entries.y)
        outcome.x = entries.x if entries.x in outcome.axes else first
        second = next(name for name in outcome.axes if name != outcome.x)
        outcome.y = entries.y if entries.y in outcome.axes else second
        outcome.program.append("")
        fit_model(entries, outcome)
    if outcome.fit is not None:
        axes = outcome.axes.copy()  # a column that comes from the fit cannot be fitted
        outcome.derived = calculate(entries.derived, entries, outcome)
        outcome.axes = axes
    if outcome.columns:
        call = Call(table, tuple(map(outcome.code, outcome.columns)))
        with outcome.on_table.listening():
            outcome.table = call.made()
        outcome.program.append(f"print({call.python()})")
    if outcome.fit is not None:
        outcome.program += ["kit.plots.fit(fit)", "kit.plots.residuals(fit)"]
    elif outcome.x in outcome.values and outcome.y in outcome.values:
        x, y = (outcome.identifiers[name] for name in (outcome.x, outcome.y))
        outcome.program.append(f"kit.plots.points({x}, {y})")
    return outcome


def _pasting(entries: TableEntries) -> str:
    """The table between triple quotes. Whatever it holds, it stays text."""
    escaped = "".join(
        c if c in "\t\n" else '\\"' if c == '"' else c if c == "'" else repr(c)[1:-1]
        for c in pasted(entries)
    )
    return f'pasted = """\\\n{escaped}"""'


def python_of(entries: TableEntries, outcome: TableOutcome) -> str:
    """A program that prints the same table and results, and draws the same graph."""
    if outcome.table is None:
        return ""
    opening = python_opening(entries.convention, any("np." in line for line in outcome.program))
    return "\n".join([*opening, _pasting(entries), *outcome.program]).rstrip()


def arguments_of(entries: TableEntries, outcome: TableOutcome) -> dict[str, object]:
    """The arguments with which `calculator` opens this page as it is now."""
    constants = [*outcome.calculated.constants, *outcome.derived.constants]
    columns = {key: entries.columns[key] for key in outcome.measured if key in entries.columns}
    given: dict[str, object] = {
        **{key: getattr(entries, key) for key in ARGUMENTS},
        "table": pasted(entries) if entries.table.strip() else "",
        "columns": {key: one.argument() for key, one in columns.items() if one.argument()},
        "constants": {
            n: entries.constants[n].argument() for n in constants if n in entries.constants
        },
        "x": entries.x if entries.x in outcome.axes else "",
        "y": entries.y if entries.y in outcome.axes else "",
    }
    for key in ("calculated", "derived"):
        lines = (line for line in getattr(entries, key) if line.formula.strip())
        given[key] = [(line.formula, line.unit) if line.unit else line.formula for line in lines]
    for key in ("start", "known"):
        typed = getattr(entries, key)
        given[key] = {name: typed[name] for name in outcome.unknowns if typed.get(name)}
    return {key: one for key, one in given.items() if one}


def reopening(entries: TableEntries, outcome: TableOutcome) -> str:
    """The call that opens this page again: a notebook does not store what was typed."""
    if not outcome.measured:
        return ""
    arguments = {**arguments_of(entries, outcome), "table": Code(None, "pasted"), "p": entries.p}
    parts = [f"{key}={literal(one)}" for key, one in arguments.items() if one]
    parts.append(f"convention={python_convention(entries.convention)}")
    return f"{_pasting(entries)}\n{laid_out('kit.widgets.calculator', parts)}"
