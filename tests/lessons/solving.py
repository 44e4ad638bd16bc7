"""A lesson's cell as a student who gets everything right would run it, with assertions."""

import re

from kit.notation.language import entry

ASKS = re.compile(r'^lesson\.(check|ask)\("(\w+)".*\)$', re.MULTILINE)


def lesson_of(notebook):
    """The name of a notebook's lesson, or None."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return (re.findall(r'kit\.lesson\("(\w+)"', code) or [None])[0]


def solved(source, notebook):
    """The worked line must be right, and each known slip must get its own reason."""
    for call, name in ASKS.findall(source):
        kind = {"check": "blank", "ask": "box"}[call]
        key = f"lesson_{lesson_of(notebook)}.{kind}.{name}"
        terms = entry(key)
        if kind == "blank":
            source, count = re.subn(rf"(?m)^{name} = \.\.\.", f"{name} = {terms['code']}", source)
            assert count == 1, f"{key}: no line `{name} = ...`"
            verdict = f'repr(lesson.check("{name}", {{}}))'
            right = f'lesson.check("{name}", {name}).right'
        else:
            source += f'\n_box = lesson.ask("{name}")'
            verdict = "(_box.answer(str({})), _box.sentence)[1]"
            right = f"_box.answer(str({terms['code']}))"
        source += f"\nassert {right}, {key!r}\nfrom kit.notation.language import text as _text"
        for slip, known in terms.get("slips", {}).items():
            why = f"{key}.slips.{slip}.why"
            source += f"\nassert _text({why!r}) in {verdict.format(known['code'])}, {why!r}"
    return source
