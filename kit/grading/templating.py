"""What the templates of reports and of paper sheets have in common."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from kit.grading.points import write_points
from kit.notation.language import language, text


def templates_in(folder: Path) -> Environment:
    """Users' text stays text in them, and a name that was not given is an error."""
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(t=text, language=language)
    environment.filters.update(points=write_points)
    return environment
