"""A titration and a capacitor's discharge, entered in the calculator with no code, in French."""

import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

pytestmark = pytest.mark.thorough
LANGUAGE = "fr"
RESULT = "c0 = (1,0050 ± 0,0022) × 10⁻¹ mol·L⁻¹"


def enter(place, label, typed):
    field = place.get_by_label(label, exact=True)
    field.fill(typed)
    field.press("Enter")


def download(calculator, label, folder):
    with calculator.page.expect_download() as started:
        calculator.get_by_role("link", name=label).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def test_the_ammonia_titration_with_no_code(open_notebook, page, tmp_path):
    start = 'import kit\nkit.configure(language="fr")\nkit.widgets.calculator()'
    notebook = open_notebook("calculator.ipynb", start, "")
    calculator = notebook.run(0).locator(".kit-calculator")
    enter(calculator, "Formule", "c0 = c×V_éq/V0")
    cards = calculator.locator(".kit-card")
    expect(cards.locator(".kit-name")).to_have_text(["c", "V_éq", "V0"])
    c, poured, sample = cards.all()

    enter(c, "Valeur, ou mesures répétées", "0,1")
    enter(c, "Unité", "mol/LL")
    expect(c).to_contain_text("✗")
    enter(c, "Unité", "mol/L")
    enter(c, "Incertitude-type u", "0,1 %")
    enter(poured, "Valeur, ou mesures répétées", "20,10")
    poured.get_by_label("Instrument").select_option(label="burette")
    enter(poured, "Tolérance ±", "0,04")
    poured.get_by_label("Source d'erreur").select_option(label="virage, à la goutte près")
    enter(poured, "Nombre de gouttes", "1")
    enter(sample, "Valeur, ou mesures répétées", "20 mL")
    sample.get_by_label("Instrument").select_option(label="pipette jaugée")
    enter(sample, "Tolérance ±", "0,02")
    calculator.get_by_label("Convention").select_option(index=1)
    enter(calculator, "Valeur de référence", "0,1")
    expect(calculator.locator(".kit-result")).to_contain_text(RESULT)
    expect(calculator.locator(".kit-result")).to_contain_text("z = 2,3")
    expect(calculator).to_contain_text("44 %")

    calculator.get_by_role("tab", name="Calcul détaillé").click()
    expect(calculator.locator(".widget-tab-contents mjx-container").first).to_be_visible()
    expect(calculator.locator("mjx-merror")).to_have_count(0)
    calculator.get_by_role("tab", name="Fiche").click()
    html, xlsx = (download(calculator, label, tmp_path) for label in ("HTML", "xlsx"))
    assert r"\begin{tabular}" in download(calculator, "LaTeX", tmp_path).read_text("utf-8")
    calculator.get_by_role("tab", name="Python").click()
    program = calculator.locator(".kit-same").inner_text()

    file = {"name": "V.csv", "mimeType": "text/csv", "buffer": b"V (mL)\r\n20,05\r\n20,15\r\n"}
    with page.expect_file_chooser() as chooser:
        calculator.get_by_text("Prendre des mesures dans un fichier").click()
    chooser.value.set_files(file)
    poured.get_by_label("Colonne du fichier").select_option(label="V (mL)")
    expect(poured).to_contain_text("moyenne de 2 mesures")

    expect(notebook.run(1, program)).to_contain_text(RESULT)
    assert notebook.errors() == []

    printed = page.context.new_page()
    printed.goto(html.as_uri())
    expect(printed.locator("body")).to_contain_text("(1,0050 ± 0,0022) × 10⁻¹")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", printed.pdf(format=paper))) == 1

    numbers = in_libreoffice(xlsx)
    assert pytest.approx(0.1005, rel=1e-9) in numbers
    assert pytest.approx(2.182514e-4, rel=1e-6) in numbers


def test_from_pasted_columns_to_a_time_constant(open_notebook):
    start = 'import kit\nkit.configure(language="fr")\nkit.widgets.calculator()'
    calculator = open_notebook("table.ipynb", start).run(0).locator(".kit-calculator")
    calculator.get_by_role("button", name="Un tableau").click()
    pasted = "t (ms)\tU (V)\n0\t10,1\n1\t6,0\n2\t3,7\n3\t2,2\n4\t1,4\n5\t0,8"
    calculator.get_by_label("Tableau", exact=True).fill(pasted)
    calculator.get_by_role("button", name="Lire le tableau").click()
    enter(calculator.locator(".kit-card").nth(1), "Incertitude-type u", "0,1")
    expect(calculator.locator(".kit-rows")).to_contain_text("10,10 ± 0,10")
    calculator.get_by_label("Modèle", exact=True).select_option(index=6)
    expect(calculator.locator(".kit-result")).to_contain_text("tau = (1,980 ± 0,034) ms")
    expect(calculator.get_by_alt_text("U en fonction de t")).to_be_visible()


def in_libreoffice(workbook):
    """The numbers that LibreOffice has in its cells once it has opened a workbook."""
    office = shutil.which("soffice") or shutil.which("libreoffice")
    if office is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("No LibreOffice.")
    profile = f"-env:UserInstallation={(workbook.parent / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "ods", workbook.name]
    subprocess.run(command, cwd=workbook.parent, check=True, capture_output=True, timeout=300)
    book = CalamineWorkbook.from_path(workbook.with_suffix(".ods"))
    rows = book.get_sheet_by_index(0).to_python()
    return [cell for row in rows for cell in row if isinstance(cell, float)]
