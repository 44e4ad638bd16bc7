"""What a run of the tests holds, in what order, and how nbval runs the course's notebooks."""

import gc
import os
import sys

import pytest
from nbval.plugin import IPyNbFile

from tests import sweeps
from tests.kernels import ForkedKernel, manager_with_no_port

# Set before NumPy is imported. The tests keep every core busy, and idle BLAS threads spin.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
# Hundreds of processes start below: let them share compiled modules.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the long sweeps, as CI does")


def pytest_configure(config):
    sweeps.THOROUGH = config.option.thorough
    # xdist would start with the files that have most tests. In the order of `testpaths`, the long
    # files come first and the short notebooks last, so the workers finish together.
    config.option.loadscopereorder = False


def pytest_collection_modifyitems(config, items):
    if not config.option.thorough:
        long = [item for item in items if item.get_closest_marker("thorough")]
        config.hook.pytest_deselected(items=long)
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]


def pytest_collection_finish():
    """Modules and tests last to the end, so each search for garbage may pass over them."""
    gc.freeze()


class SolvedLesson(IPyNbFile):
    """A lesson again, with every blank filled and every box answered."""

    def collect(self):
        from tests.lessons.solving import solved  # it imports NumPy

        for item in super().collect():
            item.cell.source = solved(item.cell.source, self.nb)
            yield item


def pytest_collect_file(file_path, parent):
    is_run = parent.config.option.nbval_lax and file_path.suffix == ".ipynb"
    if is_run and b"kit.lesson(" in file_path.read_bytes():
        name = f"{file_path.relative_to(parent.config.rootpath).as_posix()}[solved]"
        lesson = SolvedLesson.from_parent(parent, path=file_path, nodeid=name)
        if file_path.parent.name != "fr":  # the languages have the same code
            lesson.add_marker("thorough")
        return lesson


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
            if sys.platform == "linux":
                launch = "jupyter_client.provisioning.local_provisioner.launch_kernel"
                patch.setattr(launch, ForkedKernel)
                patch.setattr("nbval.kernel.KernelManager", manager_with_no_port)
        return (yield)
