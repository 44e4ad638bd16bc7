import string
import subprocess
import sys
import tomllib

import pytest

import kit
from kit.notation.language import LANGUAGES, catalogue

x = kit.measure(1.2345, "g", u=0.0123)


def test_a_with_block_restores_the_settings_even_after_an_error():
    with pytest.raises(ZeroDivisionError), kit.configure("fr", "lycee"):
        assert str(x) == "(1,23 ± 0,01) g"
        raise ZeroDivisionError
    assert str(x) == "(1.235 ± 0.012) g"


def test_a_refused_call_changes_nothing():
    with pytest.raises(kit.KitError):
        kit.configure("fr", digits=-1)
    assert str(x) == "(1.235 ± 0.012) g"


def test_a_convention_brings_its_own_digits():
    kit.configure(digits=3)
    kit.configure(language="fr")
    assert str(x) == "(1,2345 ± 0,0123) g"
    kit.configure(convention="iut")
    assert str(x) == "(1,235 ± 0,025) g, k = 2"


def test_a_teachers_own_convention():
    mine = kit.Convention.preset("lycée").replace(glassware="normal", k=3, rounding="up")
    kit.configure(convention=mine)
    assert str(kit.instruments.flask(100, tolerance=0.21)) == "(100.0 ± 0.3) mL, k = 3"


def messages(table, key):
    if table.keys() & LANGUAGES.keys():
        yield key, table
    for name, entry in table.items():
        if isinstance(entry, dict):  # a lesson's question also has its code and its margins
            yield from messages(entry, f"{key}.{name}")


@pytest.mark.parametrize("path", sorted(catalogue().values()), ids=lambda path: path.stem)
def test_every_message_exists_in_every_language_with_the_same_fields(path):
    for key, message in messages(tomllib.loads(path.read_text(encoding="utf-8")), path.stem):
        assert message.keys() == LANGUAGES.keys(), key
        fields = [
            {part[1] for part in string.Formatter().parse(t)} - {None} for t in message.values()
        ]
        assert fields[0] == fields[1], key


def test_no_two_files_of_messages_share_a_name():
    folder = catalogue()["units"].parents[1]
    assert sorted(folder.rglob("*.toml")) == sorted(catalogue().values())


def test_importing_kit_loads_nothing_heavy():
    code = "import sys, kit; print(*{name.split('.')[0] for name in sys.modules})"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    heavy = {"scipy", "sympy", "matplotlib", "IPython", "ipywidgets", "jinja2", "nbformat"}
    assert not heavy & set(run.stdout.split())


def test_every_public_name_exists():
    assert all(getattr(kit, name) for name in kit.__all__)
