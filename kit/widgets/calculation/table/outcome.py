"""What the table page makes of its entries, with the Python that was run to get it."""

from dataclasses import dataclass, field
from typing import Any

from kit.lab.results_table import ResultsTable
from kit.metrology.columns.column import MeasuredColumn
from kit.metrology.fitting.fitted import Fitted
from kit.metrology.formula.parser import Formula, Term, python_identifiers
from kit.metrology.model.quantity import Quantity
from kit.widgets.calculation.calls import Call, Code
from kit.widgets.calculation.outcome import Remarks

# No name of a formula starts with #, so these stay free for the program's own use.
_RESERVED = ("#pasted", "#table", "#rows", "#fit", "#derivative")


@dataclass
class ColumnOutcome:
    """One of the table's columns, and the choices that its card offers."""

    unit: str
    u_column: str
    u_columns: dict[str, str]
    """The other columns, with their headings."""
    remarks: Remarks = field(default_factory=Remarks)


@dataclass
class Worked:
    """A list of formulas, and the constants that they are the first to need."""

    lines: list[tuple[Formula | None, Remarks]] = field(default_factory=list)
    constants: dict[str, Remarks] = field(default_factory=dict)


@dataclass
class TableOutcome:
    """`values` holds what could be worked out; `names` also holds what is still to be mended."""

    values: dict[str, Any] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    axes: list[str] = field(default_factory=list)
    """The names that stand for columns."""
    labels: dict[str, str] = field(default_factory=dict)
    """How a column is headed where that is no name, as T² for T2."""
    spelt: dict[str, Term] = field(default_factory=dict)
    """Those of the labels that can be typeset."""
    program: list[str] = field(default_factory=list)
    on_table: Remarks = field(default_factory=Remarks)
    measured: dict[str, ColumnOutcome] = field(default_factory=dict)
    calculated: Worked = field(default_factory=Worked)
    table: ResultsTable | None = None
    x: str = ""
    y: str = ""
    model: Formula | None = None
    unknowns: list[str] = field(default_factory=list)
    """The names of a curve that may be given a start or a known value."""
    fit: Fitted | None = None
    parameters: list[str] = field(default_factory=list)
    on_fit: Remarks = field(default_factory=Remarks)
    derived: Worked = field(default_factory=Worked)

    @property
    def columns(self) -> dict[str, MeasuredColumn]:
        return {n: one for n, one in self.values.items() if isinstance(one, MeasuredColumn)}

    @property
    def quantities(self) -> dict[str, Quantity]:
        return {n: one for n, one in self.values.items() if isinstance(one, Quantity)}

    @property
    def identifiers(self) -> dict[str, str]:
        """Python's name for each. A later name never changes an earlier one's."""
        return python_identifiers([*_RESERVED, *self.names])

    def code(self, name: str) -> Code:
        """A value, as an argument of a later call."""
        return Code(self.values[name], self.identifiers[name])

    def make(self, name: str, call: Call) -> Any:
        """Make a call and write it down, so that the program cannot differ from the page."""
        made = call.made()
        made.u  # noqa: B018 (its doubts belong beside this field, and a column says them once)
        self.values[name] = made
        self.program.append(call.python(f"{self.identifiers[name]} = "))
        return made
