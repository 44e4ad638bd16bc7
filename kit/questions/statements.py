"""A student's cell as statements, of which some may not be Python."""

import ast
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass

_MOST_LINES = 1_000
_LONGEST_STATEMENT = 60
"""In lines that start at the margin."""
_GOES_ON = re.compile(r"\s|$|#|(?:else|elif|except|finally)\b|[)\]}]")
_TARGETS = re.compile(r"\s*(?:def +(\w+)|((?:\w+ *, *)*\w+) *=(?!=)(.*))", re.DOTALL)


@dataclass(frozen=True)
class Statement:
    source: str
    fault: SyntaxError | None = None
    """Why it is not Python."""

    @property
    def names(self) -> list[str]:
        """The variables that it sets, or was meant to set."""
        found = _TARGETS.match(self.source)
        return re.findall(r"\w+", found[1] or found[2]) if found else []

    @property
    def right_side(self) -> str:
        """What follows the equals sign, without any comment."""
        found = _TARGETS.match(self.source)
        return (found[3] or "").partition("#")[0].strip() if found else ""


def tree_of(source: str) -> ast.Module:
    """Its syntax tree; SyntaxError, whatever is wrong with it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # "\sigma" in a label
            return ast.parse(source)
    except (ValueError, RecursionError, MemoryError) as problem:
        raise SyntaxError(str(problem)) from None


def statements_of(source: str, parse: Callable[[str], object] = tree_of) -> Iterator[Statement]:
    """Each run of lines that parses, and each that does not. A stray indent is removed."""

    def fault_of(lines: list[str]) -> SyntaxError | None:
        try:
            parse("\n".join(lines))
        except SyntaxError as problem:
            return problem
        return None

    lines, start = source.split("\n"), 0
    if len(lines) > _MOST_LINES:
        yield Statement(source, fault_of(lines))
        return
    while start < len(lines):
        if not lines[start].strip() or lines[start].lstrip().startswith("#"):
            start += 1
            continue
        lines[start] = lines[start].lstrip()
        ends = [n for n in range(start + 1, len(lines)) if not _GOES_ON.match(lines[n])]
        ends = [*ends, len(lines)][:_LONGEST_STATEMENT]
        # Failing those, the line alone: the next may be indented by mistake.
        end = next((n for n in (*ends, start + 1) if not fault_of(lines[start:n])), None)
        if end is None:
            yield Statement(
                "\n".join(lines[start : ends[0]]).rstrip(), fault_of(lines[start : ends[0]])
            )
        else:
            yield Statement("\n".join(lines[start:end]).rstrip())
        start = end or ends[0]
