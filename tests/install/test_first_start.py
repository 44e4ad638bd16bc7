"""start.py in a fresh clone of the last commit, with the real uv and the real libraries."""

import sys

import pytest

from tests.install.environments import ROOT, SCRIPTS, run
from tools.bootstrap import LONGEST_INSTALLED

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("first start")]


def test_uv_makes_a_whole_environment(tmp_path):
    clone = tmp_path / "Élève [1] du lycée"
    run("git", "clone", ROOT, clone)
    start = [sys.executable, "-X", "utf8", clone / "start.py", tmp_path / "work"]
    said = run(*start, "--copy-only", "--language", "en")
    assert "with pip" not in said, (clone / ".venv/kit-install.log").read_text(encoding="utf-8")
    assert list(tmp_path.glob("work/notebooks/en/*.ipynb"))
    assert "No broken" in run(clone / ".venv" / SCRIPTS / "python", "-m", "pip", "check")
    # As Windows names them, where the warning of a long path relies on this figure.
    here = "lib/python{}.{}/".format(*sys.version_info)
    paths = [path.relative_to(clone).as_posix() for path in clone.glob(".venv/**/*")]
    assert max(len(path.replace(here, "Lib/")) for path in paths) <= LONGEST_INSTALLED
