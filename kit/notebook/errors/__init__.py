"""Python's errors, explained under the cell in the student's language.

A rule speaks only when it is sure: a wrong explanation is worse than none.
"""

from pathlib import Path

from kit.notation.language import LANGUAGES
from kit.notebook.errors.kernels import hook

_COURSE_FOLDERS = ("notebooks", "exercises", "solutions")


def explain_errors() -> None:
    """Explain this notebook's errors from now on. Outside a notebook, it does nothing."""
    hook(language=None)


def load_ipython_extension(shell: object) -> None:
    """As a kernel starts in a folder of the course, for a student who skips the first cell."""
    folder = Path.cwd()
    if folder.name in LANGUAGES and folder.parent.name in _COURSE_FOLDERS:
        hook(language=folder.name)
