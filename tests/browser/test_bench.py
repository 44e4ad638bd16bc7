"""A round on the bench, in French, on a tablet's width."""

import json

import pytest
from playwright.sync_api import expect

LANGUAGE = "fr"


@pytest.mark.thorough
def test_a_round_by_mouse_and_keyboard(page, lab):
    page.set_viewport_size({"width": 768, "height": 1400})
    page.goto(lab.url("lab/tree/notebooks/fr/bench.ipynb"))
    bench = page.locator(".kit-bench")
    bench.get_by_role("button", name="Résistance").click()
    expect(bench).to_contain_text("Trouvez la résistance")
    bench.get_by_role("button", name="Mesurer 5 fois").click()
    bench.get_by_role("button", name="Mesurer l'étalon").click()
    expect(bench.locator("tbody tr")).to_have_count(2)
    expect(bench).not_to_contain_text("Valeur vraie")

    bench.get_by_label("R =", exact=True).fill(bench.locator("tbody td").nth(2).inner_text())
    bench.get_by_label("u(R) =").fill("60 mΩ")
    bench.get_by_label("u(R) =").press("Enter")
    expect(bench).to_contain_text("avec u = 0,06 Ω")
    expect(bench.locator("img").last).to_have_js_property("complete", True)
    assert bench.evaluate("box => box.scrollWidth <= box.clientWidth + 1")
    saved = json.loads((lab.folder / "progress.json").read_text(encoding="utf-8"))
    assert saved["answers"]["bench.bench.resistance"]["tries"] == 1

    bench.get_by_role("button", name="Manche suivante").click()
    expect(bench).to_contain_text("Manche 2")
