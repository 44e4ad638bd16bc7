"""How nbval runs the course's notebooks."""

import pytest
from nbval.plugin import IPyNbFile

from tests.lessons.solving import solved


class SolvedLesson(IPyNbFile):
    """A lesson again, with every blank filled and every box answered."""

    def collect(self):
        for item in super().collect():
            item.cell.source = solved(item.cell.source, self.nb)
            yield item


def pytest_collect_file(file_path, parent):
    is_run = parent.config.option.nbval_lax and file_path.suffix == ".ipynb"
    if is_run and b"kit.lesson(" in file_path.read_bytes():
        name = f"{file_path.relative_to(parent.config.rootpath).as_posix()}[solved]"
        return SolvedLesson.from_parent(parent, path=file_path, nodeid=name)


def pytest_collectstart(collector):
    """A headline result is stored, and so compared, as plain text only."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", "text/latex", "text/markdown")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """A notebook's kernel draws its figures inline, as in JupyterLab, whatever the tests set."""
    with pytest.MonkeyPatch.context() as patch:
        if item.path.suffix == ".ipynb":
            patch.delenv("MPLBACKEND", raising=False)
        return (yield)
