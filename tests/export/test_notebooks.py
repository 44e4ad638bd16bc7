"""Links and pictures, as teachers write them."""

import json

import pytest

from kit.export.notebooks import for_basthon, lost_pictures, without_links
from tests.grading.generated import notebook


@pytest.mark.parametrize(
    ("prose", "left"),
    [
        ("See [lesson 1](../../notebooks/en/01_type_a.ipynb#Mean).", "See lesson 1."),
        ("[TP n°2](TP 2 (v3).ipynb) et [la fiche](<ma fiche.pdf>)", "TP n°2 et la fiche"),
        ('[`u` on\n[a, b]](x.ipynb "Title")', "`u` on\n[a, b]"),
        ("<a target='_blank' href='cours.pdf'>le cours</a>", "le cours"),
        ("**Next:** [2](02.ipynb) · [Contents](contents.ipynb)", "**Next:** 2"),
        ("[the data](data/) (yes)", "the data (yes)"),
        ("[le cours][1]\n\n[1]: cours.pdf", "le cours\n\n"),
        ("[GUM](https://www.bipm.org/gum.pdf), [up](#Title), [mail](mailto:a@example.org)", None),
        ("`[a](b.ipynb)` and\n```\nf[0](x.y_1)\n```", None),
        ("$[H_3O^+](t)$, [Cu](0.15), in [0, 1] (see above)", None),
    ],
)
def test_a_link_to_a_file_becomes_its_words(prose, left):
    assert without_links(prose) == (left or prose)


def test_a_picture_travels_in_its_cell(tmp_path):
    (tmp_path / "le montage.png").write_bytes(b"abc")
    prose = '![a](le%20montage.png) <img width=9 src="le montage.png"> ![b](gone.jpg)'
    made = for_basthon(json.loads(notebook(("markdown", prose))), tmp_path)
    (cell,) = made["cells"]
    assert cell["source"] == [
        '![a](attachment:picture-1.png) <img width=9 src="attachment:picture-2.png"> ![b](gone.jpg)'
    ]
    assert cell["attachments"] == {f"picture-{n}.png": {"image/png": "YWJj"} for n in (1, 2)}
    assert lost_pictures(made) == ["gone.jpg"]
