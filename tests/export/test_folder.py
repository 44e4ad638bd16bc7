"""An export replaces only what an export wrote."""

import pytest

from kit import KitError
from kit.export.folder import LIST, write_export


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LIST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_second_export_replaces_and_removes_untouched_files_only(tmp_path):
    write_export(tmp_path, {"kit.py": b"1", "old/a": b"1", "b": b"1"})
    (tmp_path / "b").write_bytes(b"edited")
    (tmp_path / "mine").write_bytes(b"mine")
    write_export(tmp_path, {"kit.py": b"2"})
    assert held(tmp_path) == {"kit.py": b"2", "b": b"edited", "mine": b"mine"}
    assert not (tmp_path / "old").exists()


@pytest.mark.parametrize("listed", [None, b"{", b"[]", b'{"format": 2, "files": {}}'])
def test_nothing_is_written_when_a_file_is_in_the_way(tmp_path, listed):
    (tmp_path / "kit.py").write_bytes(b"mine")
    if listed:
        (tmp_path / LIST).write_bytes(listed)
    with pytest.raises(KitError, match=r"Nothing was written.*kit\.py"):
        write_export(tmp_path, {"a": b"1", "kit.py": b"1"})
    assert held(tmp_path) == {"kit.py": b"mine"}


def test_a_list_of_format_1_is_read(tmp_path):
    abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180's example
    (tmp_path / "kit.py").write_bytes(b"abc")
    (tmp_path / LIST).write_text(f'{{"format": 1, "files": {{"kit.py": "{abc}"}}}}', "utf-8")
    write_export(tmp_path, {"kit.py": b"new"})
    assert held(tmp_path) == {"kit.py": b"new"}


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "x").touch()
    with pytest.raises(KitError, match="is a file"):
        write_export(tmp_path / "x", {})
