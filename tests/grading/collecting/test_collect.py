"""Collecting generated submissions, in the layouts that platforms and students give them."""

import io
import json
import struct
import tracemalloc
import zipfile
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kit
from kit.grading.collecting import archives
from kit.grading.collecting.collect import collect
from kit.grading.collecting.data_files import named_files
from kit.grading.collecting.notebook_files import MOST_CELLS, Cell, parse_notebook
from tests.grading.running.notebooks import document, notebook, write
from tests.sweeps import sweep

BOOK = notebook("é = 1")


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.fixture(params=["folder", "zip", "zipped folder"])
def collected(request, tmp_path):
    """Collects these files, and gives the submissions by file."""

    def gather(files):
        top = "class/" if request.param == "zipped folder" else ""
        if request.param == "folder":
            path = write(tmp_path, files)
        else:
            path = tmp_path / "class.zip"
            path.write_bytes(zipped({top + name: data for name, data in files.items()}))
        return {one.file.removeprefix(top): one for one in collect(path)}

    return gather


def from_zip(tmp_path, content):
    return collect(write(tmp_path, {"class.zip": content}) / "class.zip")


def problem(submission):
    with pytest.raises(kit.KitError) as raised:
        submission.cells()
    return str(raised.value)


def data(submission):
    return {file.name: file.read() for file in submission.data_files()}


@pytest.mark.parametrize("joint", ["/", "_/", "_"])
def test_moodle(collected, joint):
    one, two = "Élève s01_12_assignsubmission_file", "s02 de_la s02_7_assignsubmission_file"
    found = collected(
        {
            f"{one}{joint}tp.ipynb": notebook("open('data/ph.csv')"),
            f"{one}{joint}tp (1).ipynb": BOOK,
            f"{one}{joint}ph.csv": "mine",
            f"{two}{joint}tp.ipynb": notebook("open('ph.csv'), open('*.csv')"),
            f"s03_9_assignsubmission_file{joint}tp.pdf": "%PDF",
            f"s04_10_assignsubmission_file{joint}tp.zip": zipped({"tp/a.ipynb": BOOK, "tp/x": "1"}),
            "Élève s01_12_assignsubmission_onlinetext_/onlinetext.html": "Bonjour",
        }
    )
    second, third, fourth, copy, first = found.values()
    assert [(one.name, one.participant) for one in found.values()] == [
        ("s02 de_la s02", "7"),
        ("s03", "9"),
        ("s04", "10"),
        *[("Élève s01", "12")] * 2,
    ]
    assert first.owner == copy.owner != second.owner
    assert data(first).items() >= {"data/ph.csv": b"mine", "ph.csv": b"mine"}.items()
    assert (data(second), data(fourth)) == ({}, {"x": b"1"})
    assert "not a Jupyter notebook" in problem(third)
    assert fourth.file.endswith("tp.zip/tp/a.ipynb")
    assert fourth.cells() == (Cell(1, "code", "é = 1"),)


def test_capytale(collected):
    files = {"rapport.txt": "3 copies", "GROUPE_s01.ipynb": BOOK, "GROUPE_s02/tp.ipynb": BOOK}
    found = collected({**files, "GROUPE_s02/m.csv": "1", "GROUPE_s03/m.csv": "2"})
    assert [one.name for one in found.values()] == ["GROUPE s01", "GROUPE s02", "GROUPE s03"]
    assert data(found["GROUPE_s02/tp.ipynb"]) == {"m.csv": b"1"}


def test_a_folder_per_student(collected):
    found = collected(
        {
            "a/tp (1).ipynb": BOOK,
            "a/tp.ipynb": BOOK,
            "a/.ipynb_checkpoints/tp-checkpoint.ipynb": BOOK,
            "__MACOSX/a/._tp.ipynb": "",
            "b/tp.IPYNB.json": BOOK,
            "c/photo.jpg": "",
            "c/tp.docx": "",
            "d/tp": BOOK,
            ".DS_Store": "",
        }
    )
    assert list(found) == ["a/tp (1).ipynb", "a/tp.ipynb", "b/tp.IPYNB.json", "c", "d/tp"]
    assert [one.owner[-1] for one in found.values()] == list("aabcd")
    assert "no notebook" in problem(found["c"])
    assert data(found["a/tp.ipynb"]) == {}
    assert found["d/tp"].cells() == found["b/tp.IPYNB.json"].cells() == parse_notebook(BOOK)


def test_folders_per_group_do_not_make_one_student_of_a_group(collected):
    asks = notebook("open('m.csv'), open('s02.csv')")
    files = {"A/s01.ipynb": asks, "A/s02.ipynb": BOOK, "A/s02.csv": "", "A/m.csv": "1"}
    found = collected({**files, "B/s03/tp.ipynb": BOOK, "B/s04/tp.ipynb": BOOK, "B/s04/x": ""})
    assert data(found["A/s01.ipynb"]) == {"m.csv": b"1"}
    assert data(found["B/s03/tp.ipynb"]) == {}
    assert found["B/s03/tp.ipynb"].owner != found["B/s04/tp.ipynb"].owner


def test_one_folder_for_all_shares_only_the_data_that_a_notebook_names(collected):
    code = (
        "import tools\nopen('ph.csv'), open(f'data/run{i}.txt'), 's02.ipynb', 's02.py', 's03.pdf'"
    )
    found = collected(
        {
            "s01.ipynb": notebook(code, "'s04.txt'"),
            "s01 (1).ipynb": BOOK,
            "s02.ipynb": BOOK,
            "s02.py": "",
            "s03.pdf": "",
            "s04.txt": BOOK,
            **dict.fromkeys(["ph.csv", "marks.csv", "data/run1.txt", "tools.py"], "1"),
        }
    )
    assert list(found) == ["s01 (1).ipynb", "s01.ipynb", "s02.ipynb", "s03.pdf", "s04.txt"]
    assert found["s01.ipynb"].owner == found["s01 (1).ipynb"].owner != found["s02.ipynb"].owner
    assert set(data(found["s01.ipynb"])) == {"ph.csv", "data/run1.txt", "tools.py"}


def test_a_bad_zip_of_one_student_costs_the_others_nothing(collected):
    deep = BOOK
    for name in ("tp.ipynb", "a.zip", "b.zip", "c.zip"):
        deep = zipped({name: deep})
    good = zipped({"tp.ipynb": BOOK})
    found = collected({"s01.zip": good[:-30], "s02.zip": deep, "s03.zip": good})
    cut, nested, fine = found.values()
    assert "cut off" in problem(cut)
    assert "too many zips" in problem(nested)
    assert fine.cells()


def test_one_notebook_gets_what_it_names_and_nothing_excluded(tmp_path):
    code = "'ph.csv', 'out/grades.csv', '../above.csv', 'moodle.csv', 'solution.ipynb'"
    others = ["ph.csv", "taxes.csv", "out/grades.csv", "../above.csv", "moodle.csv"]
    folder = write(tmp_path / "in", {"tp.ipynb": notebook(code), "solution.ipynb": BOOK})
    write(folder, dict.fromkeys(others, "1"))
    [one] = collect(folder / "tp.ipynb", exclude=[folder / "out", folder / "moodle.csv"])
    assert (one.file, set(data(one))) == ("tp.ipynb", {"ph.csv"})
    found = collect(folder, exclude=[folder / "solution.ipynb", folder / "out"])
    assert [one.file for one in found] == ["tp.ipynb"]


def test_the_solution_gives_what_it_reads_and_not_what_it_writes(tmp_path):
    names = ["ph.csv", "old.csv", "results.csv", "tp.py", "tp.ipynb", "../data/a.csv", "d/b.csv"]
    folder = write(tmp_path / "en", dict.fromkeys(names, "1"))
    code = """# it's in "old.csv"
x = np.loadtxt("PH.csv"); np.savetxt("results.csv", x)
open('../data/a.csv'), 'tp.py', 'tp.ipynb', '/etc/hostname', 'nul\0.csv'
Path("d") / "b.csv"
"""
    found = named_files(folder / "tp.ipynb", [code])
    assert {file.name for file in found} == {"PH.csv", "../data/a.csv", "d/b.csv"}


def test_links_are_not_followed(tmp_path):
    write(tmp_path, {"secret/tp.ipynb": BOOK, "secret/m.csv": "1", "in/a/tp.ipynb": BOOK})
    try:
        (tmp_path / "in/a/m.csv").symlink_to(tmp_path / "secret/m.csv")
    except OSError:
        pytest.skip("this account may not make links")
    (tmp_path / "in/a/loop").symlink_to(tmp_path / "in")
    (tmp_path / "in/b.ipynb").symlink_to(tmp_path / "secret/tp.ipynb")
    first, second = collect(tmp_path / "in")
    assert "link" in problem(second)
    for file in first.data_files():
        with pytest.raises(kit.KitError, match="link"):
            file.read()
    assert named_files(tmp_path / "in/a/tp.ipynb", ["'m.csv', 'loop/a/m.csv'"]) == []
    link = zipfile.ZipInfo("tp.ipynb")
    link.external_attr = 0o120777 << 16
    assert "link" in problem(from_zip(tmp_path, zipped({link: "../secret/tp.ipynb"}))[0])


def test_entries_stay_inside_their_folder(tmp_path):
    inner = zipped({"../../tp.ipynb": BOOK, "/etc/x.csv": "1", "..\\..\\s02\\y.csv": "2"})
    first, second = from_zip(tmp_path, zipped({"s01/a.zip": inner, "s02/\x1b[2J.ipynb": BOOK}))
    assert (first.file, second.file) == ("s01/a.zip/tp.ipynb", "s02/_[2J.ipynb")
    assert (set(data(first)), data(second)) == ({"etc/x.csv", "s02/y.csv"}, {})
    assert [path.name for path in tmp_path.iterdir()] == ["class.zip"]


@pytest.mark.parametrize("encoding", ["cp437", "cp850", "cp1252", "utf-8", "nfd", "extra field"])
def test_names_in_old_zips(tmp_path, encoding):
    name = "élève ç.ipynb"
    raw = {"nfd": "e\u0301le\u0300ve c\u0327.ipynb".encode(), "extra field": b"_l_ve _.ipynb"}
    raw = raw.get(encoding) or name.encode(encoding)
    member = zipfile.ZipInfo("#" * len(raw))
    if encoding == "extra field":
        field = struct.pack("<BL", 1, zlib.crc32(raw)) + name.encode()
        member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    [one] = from_zip(tmp_path, zipped({member: BOOK}).replace(b"#" * len(raw), raw))
    assert (one.file, len(one.cells())) == (name, 1)


def test_one_name_twice_makes_two_rows(tmp_path):
    found = from_zip(tmp_path, zipped({"é.ipynb": BOOK, "e\u0301.ipynb": notebook("2")}))
    assert [one.file for one in found] == ["é.ipynb", "é.ipynb (2)"]


def test_an_empty_folder_is_a_student_who_handed_in_nothing(tmp_path):
    (write(tmp_path, {"a/tp.ipynb": BOOK}) / "b").mkdir()
    assert "no notebook" in problem(collect(tmp_path)[1])
    listed = zipped({"c/": "", "c/a/": "", "c/a/tp.ipynb": BOOK, "c/b/": ""})
    assert [one.file for one in from_zip(tmp_path, listed)] == ["c/a/tp.ipynb", "c/b"]


def test_what_is_no_batch_is_refused(tmp_path):
    with pytest.raises(kit.KitError, match="holds no submission"):
        collect(tmp_path)
    with pytest.raises(kit.KitError, match="There is nothing at"):
        collect(tmp_path / "absent")
    with pytest.raises(kit.KitError, match="Download it again"):
        from_zip(tmp_path, zipped({"a.ipynb": BOOK})[:-30])


def test_a_zip_that_unpacks_to_too_much_is_refused_without_being_unpacked(tmp_path, monkeypatch):
    huge = zipped({"a.ipynb": bytes(archives.LARGEST_FILE + 1), "b.ipynb": BOOK})
    size = struct.pack("<L", archives.LARGEST_FILE + 1)
    tracemalloc.start()
    try:
        large, fine = from_zip(tmp_path, huge)
        assert "larger than 64 MB" in problem(large)
        assert fine.cells()
        lying = from_zip(tmp_path, huge.replace(size, struct.pack("<L", 100)))[0]
        assert "damaged" in problem(lying)
        assert tracemalloc.get_traced_memory()[1] < 5 * 2**20
    finally:
        tracemalloc.stop()
    many = zipped({f"{n}.ipynb": bytes(1000) for n in range(20)})
    for limit, said in (("LARGEST_UNPACKED", "Unpacked"), ("MOST_FILES", "more than 19 files")):
        with monkeypatch.context() as patch, pytest.raises(kit.KitError, match=said):
            patch.setattr(archives, limit, 19)
            from_zip(tmp_path, many)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert parse_notebook(BOOK.decode().encode(encoding)) == (Cell(1, "code", "é = 1"),)


@pytest.mark.parametrize(
    "saved",
    [
        {"cells": [{"cell_type": "code", "source": ["a\r\n", "b"]}]},
        {"cells": [{"source": "a\nb", "outputs": []}]},
        {"nbformat": 3, "worksheets": [{"cells": [{"cell_type": "code", "input": ["a\n", "b"]}]}]},
        {"nbformat": 2, "worksheets": [{"cells": [{"cell_type": "code", "input": ["a", "b"]}]}]},
    ],
)
def test_old_and_stripped_notebooks(saved):
    assert parse_notebook(json.dumps(saved).encode()) == (Cell(1, "code", "a\nb"),)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (BOOK[:50], "cut off"),
        (b"<!DOCTYPE html>", "not a Jupyter notebook"),
        (b'{"cells": 3}', "not a Jupyter notebook"),
        (b"[" * 10**5, "not a Jupyter notebook"),
        (json.dumps(document(*[""] * (MOST_CELLS + 1))).encode(), "5000 cells"),
    ],
    ids=range(6),
)
def test_unreadable_notebooks(content, said):
    with pytest.raises(kit.KitError, match=said):
        parse_notebook(content)


@settings(max_examples=sweep(150))
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_zip_gives_submissions_or_a_clear_error(tmp_path_factory, damage):
    content = bytearray(zipped({"a/é.ipynb": BOOK, "b.zip": zipped({"b.ipynb": BOOK})}))
    for place, byte in damage:
        content[place % len(content)] = byte
    try:
        for one in from_zip(tmp_path_factory.mktemp("zip"), bytes(content)):
            assert one.cells() == parse_notebook(BOOK)
    except kit.KitError as refused:
        assert str(refused)


@settings(max_examples=sweep(150))
@given(
    st.lists(
        st.lists(
            st.sampled_from(["a", "b", "t.ipynb", "u.ipynb", "d.csv", "x_1_assignsubmission_file"]),
            min_size=1,
            max_size=4,
        ).map("/".join),
        unique=True,
    )
)
def test_no_notebook_is_lost_or_given_as_data_in_any_layout(tmp_path_factory, names):
    files = {name: notebook("'*.csv', '*.ipynb'") for name in [*names, "z/z.ipynb"]}
    found = from_zip(tmp_path_factory.mktemp("zip"), zipped(files))
    notebooks = {name for name in files if name.endswith(".ipynb")}
    assert {one.file for one in found} >= notebooks
    for one in found:
        if one.file in notebooks:
            assert not any(name.endswith(".ipynb") for name in data(one))
