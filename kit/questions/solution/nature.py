"""What kind of number each variable of a solution is, as far as its formula and its name tell.

That decides how it may be rounded, and which slips it invites.
"""

import ast
import re
from collections.abc import Iterable, Mapping, Sequence

from kit.questions.answers.wording import claims
from kit.questions.solution.cells import assigned, called

VALUE, UNCERTAINTY, Z_SCORE, COUNT = "value", "uncertainty", "z", "count"
COMPATIBLE, INCOMPATIBLE = "compatible", "incompatible"
"""A boolean that is true when a z-score is small, or large."""
_DIFFERENCE = "difference"

# U, s and a may be a voltage, a distance and a slope: only a formula makes uncertainties of them.
_UNCERTAINTY_NAME = re.compile(
    r"u(?!nit|pper|sed|til)(?:[a-z]{0,3}(?:[_\d].*)?|[A-Z].*)"
    r"|(?i:.*(?:sigma|σ|incert|uncert|std|[eé]cart_?type|demi|half_?w).*|p?cov\w*)"
)
_Z_NAME = re.compile(r"[zZ](?:[_\dA-Z].*)?|E_?[nN]|(?i:.*(?:z_?score|cart_?norm).*)")
_SPREADS = {"std", "stdev", "pstdev", "sem", "var", "variance", "ptp", "nanstd"}
_COUNTS = {"ceil", "floor", "int", "len", "argmax", "argmin", "count_nonzero"}
_KEEPING = {
    *("abs", "fabs", "absolute", "sqrt", "hypot", "sum", "array", "asarray", "float", "round"),
    *("max", "min", "diag", "square", "radians", "degrees", "deg2rad", "rad2deg"),
}
_DIVISOR = re.compile(r"(?:2 \* )?(?:(?:\w+\.)?sqrt\((?:3|6|12)(?:\.0)?\)|(?:3|6|12) \*\* 0\.5)")
_RANGE = re.compile(r".*max\(.* - .*min\(.*")
_VARIANCE = re.compile(r".*\*\* 2.* / \(.* - [12]\)\)*")


def _common(natures: Iterable[str]) -> str:
    found = set(natures)
    return found.pop() if len(found) == 1 else VALUE


def _of(node: ast.AST | None, known: Mapping[str, str]) -> str:
    match node:
        case ast.Name(name):
            return known.get(name) or (UNCERTAINTY if _UNCERTAINTY_NAME.fullmatch(name) else VALUE)
        case ast.Attribute(attr=attribute):
            spread = attribute in ("u", "U", "s", "relative_u", "stderr", "intercept_stderr")
            return UNCERTAINTY if spread else Z_SCORE if attribute == "z" else VALUE
        case ast.Subscript(value=inner) | ast.ListComp(elt=inner) | ast.GeneratorExp(elt=inner):
            return _of(inner, known)
        case ast.UnaryOp(operand=inner):
            nature = _of(inner, known)
            return VALUE if nature in (COMPATIBLE, INCOMPATIBLE) else nature
        case ast.List(items) | ast.Tuple(items):
            return _common(_of(item, known) for item in items)
        case ast.Lambda(body=body):
            return _of(body, known)
        case ast.Compare(left, [operator], [_]) if _of(left, known) == Z_SCORE:
            return COMPATIBLE if isinstance(operator, ast.Lt | ast.LtE) else INCOMPATIBLE
        case ast.Call():
            return _of_call(node, known)
        case ast.BinOp():
            return _of_operation(node, known)
    return VALUE


def _of_call(node: ast.Call, known: Mapping[str, str]) -> str:
    function, natures = called(node), [_of(one, known) for one in node.args]
    if function in _COUNTS:
        return COUNT
    if function in _SPREADS or function == "z_score":
        return Z_SCORE if function == "z_score" else UNCERTAINTY
    if function == "bool" or function in _KEEPING:
        return UNCERTAINTY if UNCERTAINTY in natures else next(iter(natures), VALUE)
    return known.get(function, VALUE) if isinstance(node.func, ast.Name) else VALUE


def _of_operation(node: ast.BinOp, known: Mapping[str, str]) -> str:
    left, right = _of(node.left, known), _of(node.right, known)
    spreads = (left == UNCERTAINTY, right == UNCERTAINTY)
    if isinstance(node.op, ast.Add):
        return UNCERTAINTY if all(spreads) else VALUE
    if isinstance(node.op, ast.Sub):
        return UNCERTAINTY if _RANGE.fullmatch(ast.unparse(node)) else _DIFFERENCE
    if isinstance(node.op, ast.Div):
        if _DIVISOR.fullmatch(ast.unparse(node.right)) or _VARIANCE.fullmatch(ast.unparse(node)):
            return UNCERTAINTY
        if spreads[1]:
            return Z_SCORE if left == _DIFFERENCE else VALUE
    return UNCERTAINTY if any(spreads) else VALUE


def _named(name: str, nature: str, formula: ast.AST | None) -> str:
    if _Z_NAME.fullmatch(name) and formula and re.search(r" - .* / ", ast.unparse(formula)):
        return Z_SCORE
    plain = nature in (VALUE, _DIFFERENCE)
    return UNCERTAINTY if plain and _UNCERTAINTY_NAME.fullmatch(name) else nature


def follow(statement: ast.stmt, known: dict[str, str]) -> None:
    """Note in `known` the natures of the variables that a statement sets."""
    if isinstance(statement, ast.FunctionDef):
        inner = {**known, "return": VALUE}
        for one in statement.body:
            follow(one, inner)
        known[statement.name] = _named(statement.name, inner["return"], None)
    elif isinstance(statement, ast.Return):
        known["return"] = _of(statement.value, known)
    elif isinstance(statement, ast.Assign):
        names, formula = assigned(statement), statement.value
        apart = isinstance(formula, ast.Tuple) and len(formula.elts) == len(names)
        parts: Sequence[ast.expr] = formula.elts if apart else [formula] * len(names)  # type: ignore[attr-defined]
        pairs = zip(names, parts, strict=True)
        known |= {name: _named(name, _of(part, known), part) for name, part in pairs}
    else:
        for child in ast.iter_child_nodes(statement):
            if isinstance(child, ast.stmt):
                follow(child, known)


def half_widths(statements: Iterable[ast.stmt]) -> set[str]:
    """The variables that are divided by √3 somewhere."""
    return {
        node.left.id
        for statement in statements
        for node in ast.walk(statement)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)
        if isinstance(node.left, ast.Name) and _DIVISOR.fullmatch(ast.unparse(node.right))
    }


def claims_of(name: str, nature: str) -> dict[str, bool]:
    """What answering yes to a question would claim."""
    by_formula = {COMPATIBLE: nature == COMPATIBLE} if nature in (COMPATIBLE, INCOMPATIBLE) else {}
    return claims(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)) | by_formula
