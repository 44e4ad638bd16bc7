"""Who gets what on a hub. tests/install/test_hub.py runs a real one."""

import os
from types import SimpleNamespace

import pytest
from traitlets.config import Config

from kit.notation.errors import KitError
from kit.workspace.hub import configure

grp, pwd = pytest.importorskip("grp"), pytest.importorskip("pwd")
GROUPS = {"eleves": 1, "section-euro": 2, "profs": 3}
LANGUAGES = {"section-euro": "en", "eleves": "fr", "not-made-yet": "en"}


@pytest.fixture(autouse=True)
def school(monkeypatch):
    monkeypatch.setattr(os, "umask", lambda mask: mask)
    monkeypatch.setattr(grp, "getgrnam", lambda name: SimpleNamespace(gr_gid=GROUPS[name]))
    monkeypatch.setattr(pwd, "getpwnam", lambda name: SimpleNamespace(pw_gid=0))


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        (["eleves"], ["fr", "student"]),
        (["eleves", "section-euro"], ["en", "student"]),
        (["profs", "eleves"], ["fr", "teacher"]),
        (["profs"], ["en", "teacher"]),
    ],
)
def test_groups_decide_the_language_and_the_role(monkeypatch, groups, expected):
    monkeypatch.setattr(os, "getgrouplist", lambda *_: [GROUPS[name] for name in groups])
    c = Config()
    configure(c, LANGUAGES, teachers="profs")
    c.Spawner.args = ["--debug"]
    spawner = SimpleNamespace(user=SimpleNamespace(name="someone"))
    for _ in range(2):  # the hub keeps a user's spawner from one login to the next
        c.Spawner.pre_spawn_hook(spawner)
    assert spawner.args == [*expected, "--debug"]
    assert c.Authenticator.allowed_groups == set(GROUPS)


@pytest.mark.parametrize(
    ("languages", "words"), [({"kit-fr": "fr"}, "kit-fr.*groupadd"), ({"eleves": "FR"}, '"fr"')]
)
def test_a_hub_that_no_student_could_use_is_refused(languages, words):
    with pytest.raises(KitError, match=words):
        configure(Config(), languages, teachers="profs")
