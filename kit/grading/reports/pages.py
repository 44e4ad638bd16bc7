"""The class report and the feedback pages: plain HTML, with no script and nothing to fetch."""

import base64
import re
import statistics
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment

from kit.grading.gradebook.output_folder import file_stem
from kit.grading.gradebook.results import FIGURES, Results, Row
from kit.grading.reports.misconceptions import held_by
from kit.grading.reports.pooling import Group, Pool, pool
from kit.grading.reports.skills import levels
from kit.grading.reports.summary import cautions, shown_verdict, spread, success
from kit.grading.templating import templates_in
from kit.notation.settings import configure
from kit.notation.writing import write_number, write_percent
from kit.questions.personal_data import folded

# The other flags name classmates, or are the teacher's business.
_TOLD_TO_STUDENT = (
    *("unreadable", "other_assignment", "cell_failed", "limit", "empty_identifier"),
    *("absent", "misplaced", "run_order", "second_run", "script"),
)
_OF_THE_DESK = ("answer.html", "group.html", "member.html", "notebook.html", "row.html")


def feedback_pages(results: Results) -> dict[str, Row]:
    """A page for each student with work, and for each other submission.

    Their names differ even where a disk ignores case and accents.
    """
    rows = [row for row in results.register if row.file or row.marked]
    shown = {row.file for row in rows}
    pages, counts = {}, dict[str, int]()
    for row in (*rows, *(row for row in results.rows if row.file not in shown)):
        stem = file_stem(row.student)
        counts[folded(stem)] = count = counts.get(folded(stem), 0) + 1
        pages[f"feedback/{stem}{f' ({count})' if count > 1 else ''}.html"] = row
    return pages


def page_names(pages: dict[str, Row]) -> dict[str, str]:
    """The first page of each file."""
    return {row.file: name for name, row in reversed(pages.items())}


def _picture(folder: Path, name: str) -> str:
    """A stored figure as an address that holds it; empty if it is gone."""
    path = folder / FIGURES / name
    if not re.fullmatch(r"[0-9a-f]+\.png", name) or not path.is_file():
        return ""
    return f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"


def _error_bar(group: Group, pooled: Pool) -> dict[str, float]:
    """Where value ± u lies, in per cent of a track that is centred on the pooled mean."""
    kept = [other.result for other in pooled.groups if not other.set_aside]
    centre = pooled.mean.value
    usual_u = statistics.median(result.u for result in kept)
    reach = 1.2 * (max(abs(result.value - centre) for result in kept) + usual_u) or 1
    low, dot, high = (
        min(
            100.0, max(0.0, 50 + 50 * (group.result.value + side * group.result.u - centre) / reach)
        )
        for side in (-1, 0, 1)
    )
    return {"low": round(low, 1), "dot": round(dot, 1), "width": round(high - low, 1)}


def _written_z(z: float) -> str:
    return write_number(z, decimals=1) if abs(z) < 100 else write_number(z, 2)


@cache
def _templates() -> Environment:
    environment = templates_in(Path(__file__).with_name("templates"))
    environment.globals.update(verdict=shown_verdict, picture=_picture, error_bar=_error_bar)
    environment.filters.update(percent=write_percent, z=_written_z, url=quote)
    return environment


def prepare() -> None:
    """Compile the templates now, for a caller that has a moment to spare."""
    for name in set(_templates().list_templates()).difference(_OF_THE_DESK):
        _templates().get_template(name)


def render(template: str, **values: Any) -> str:
    with configure(convention="gum"):  # the legends speak of u, whatever the notebook has set
        return _templates().get_template(template).render(**values)


def feedback_page(results: Results, row: Row, folder: Path, *, in_desk: bool = False) -> str:
    """One student's page. It holds nothing about anyone else."""
    return render(
        "feedback_body.html" if in_desk else "feedback.html",
        results=results,
        row=row,
        folder=folder,
        levels={skill: level for skill, level in levels(results, row).items() if level},
        remarks=[flag.message for flag in row.flags if flag.code in _TOLD_TO_STUDENT],
    )


def class_page(results: Results, notices: list[str], *, in_desk: bool = False) -> str:
    """The teacher's page; for the desk, its body alone and without links."""
    named = feedback_pages(results)
    pools = (pool(results, asked) for asked in results.questions if asked.pooled)
    return render(
        "class_body.html" if in_desk else "class.html",
        results=results,
        notices=notices,
        spread=spread(results),
        successes=[success(results, asked) for asked in results.questions],
        misconceptions=held_by(results),
        before={one.message: one for one in results.before},
        pools=[pooled for pooled in pools if pooled],
        cautions=cautions(results),
        pages={}
        if in_desk
        else page_names(named) | {(r.file, r.name): n for n, r in named.items()},
    )
