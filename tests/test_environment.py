"""environment.yml, for conda and Binder, says what pyproject.toml says."""

import tomllib
from pathlib import Path

import yaml
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parent.parent


def test_it_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    python, *packages, pip, from_pip = environment["dependencies"]
    assert python.removeprefix("python=") in SpecifierSet(project["requires-python"])
    assert pip == "pip"
    assert sorted(packages + from_pip["pip"]) == sorted(
        [".", *(one.partition(";")[0].lower() for one in project["dependencies"])]
    )
