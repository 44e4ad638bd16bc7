"""The worked solution of a question: the teacher's own lines, on this student's data."""

import ast
import textwrap
from collections.abc import Collection
from dataclasses import dataclass

from kit.notation.language import text
from kit.notation.writing import write_list
from kit.questions.answers.encoding import answer_of
from kit.questions.answers.showing import shown
from kit.questions.marking.written import written_as_taught
from kit.questions.practice.markup import listing, paragraph
from kit.questions.solution.cells import regions
from kit.questions.solution.execution import Expected
from kit.questions.solution.key import Key
from kit.questions.solution.replay import formula_of

_VALUES = ("number", "array", "quantity", "column", "boolean", "text")


@dataclass(frozen=True)
class Worked:
    """A heading and its lines, for each part: the data, the code, what it gives."""

    parts: list[tuple[str, str]]

    def __str__(self) -> str:
        return "\n".join(
            f"{title}\n{textwrap.indent(lines, '    ')}" for title, lines in self.parts
        )

    def html(self) -> str:
        return "".join(paragraph(title) + listing(lines) for title, lines in self.parts)


def _code(key: Key, name: str) -> str:
    """As the teacher typed it, comments included, and without the markers."""
    sources, kept = dict(key.cells), dict[tuple[int, int], str]()
    for place in sorted(key.program.lineage[name].own):
        step = key.program.steps[place]
        lines, hidden = sources[step.cell].split("\n"), regions(sources[step.cell], step.cell)
        markers = {line for region in hidden for line in (region[0], region[-1])}
        first = step.node.lineno
        while first > 1 and first - 1 not in markers and lines[first - 2].startswith("#"):
            first -= 1
        if not isinstance(step.node, ast.Import | ast.ImportFrom) or step.in_solution:
            span = range(first, (step.node.end_lineno or first) + 1)
            kept |= {(step.cell, n): lines[n - 1] for n in span if n not in markers}
    return "\n".join(kept.values())


def worked(key: Key, name: str, expected: Expected, still_sought: Collection[str]) -> Worked:
    """The answers that are `still_sought` are named, and their values kept back."""
    formula = formula_of(key.program, name)

    def values(names: list[str]) -> list[str]:
        known = ((n, answer_of(expected.scope.get(n))) for n in names if n not in still_sought)
        return [f"{n} = {shown(value)}" for n, value in known if value.form in _VALUES]

    # A variable that the lines change no longer holds what they started from.
    data = values([one for one in formula.inputs if one not in (name, *formula.helpers)])
    if sought := [one for one in formula.inputs if one in still_sought]:
        data.append(text("practice.right_value_of", names=write_list(sought)))
    found = values(formula.helpers)
    if key.question(name).kind == "written":
        found.append(f'{name} = "{written_as_taught(expected)}"')
    else:
        found += values([name])
    parts = {"from": "\n".join(data), "code": _code(key, name), "gives": "\n".join(found)}
    if parts["code"].replace('"', "") == parts["gives"]:
        del parts["gives"]
    return Worked([(text(f"practice.{part}"), lines) for part, lines in parts.items() if lines])
