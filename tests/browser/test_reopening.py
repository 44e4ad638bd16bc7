"""A lesson on a tablet: an error is explained, and the saved lesson reopens with no error text."""

import pytest
from playwright.sync_api import expect

LANGUAGE = "fr"
PATH = "notebooks/fr/saved.ipynb"
CELLS = ('import kit\nkit.configure(language="fr")', "kit.widgets.burette()", "V = ...", "print(1)")


@pytest.mark.thorough
def test_a_saved_lesson_reopens_on_an_invitation(open_notebook, page):
    page.set_viewport_size({"width": 768, "height": 1024})
    lesson = open_notebook(PATH, *CELLS)
    expect(lesson.run(1)).to_contain_text("dans une cellule plus haut, à la ligne import kit")
    expect(lesson.run(2, "V = 12.37 mL")).to_contain_text("ne lit pas d'unité après un nombre")
    lesson.run_all()
    assert [error.partition(":")[0] for error in lesson.errors()] == ["SyntaxError"]
    expect(lesson.cell(3).locator(".jp-OutputArea-child")).to_have_count(0)
    burette = lesson.cell(1).locator(".kit-widget")
    expect(burette.locator("img")).to_be_visible()
    assert burette.evaluate("box => box.scrollWidth <= box.clientWidth")

    lesson.save()
    page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    lesson = open_notebook(PATH)

    expect(lesson.cell(1)).to_contain_text("Pour retrouver cette activité")
    expect(page.locator(".jp-Notebook")).not_to_contain_text("widget:")
    assert lesson.sources()[2] == "V = 12.37 mL"
    expect(lesson.cell(2)).to_contain_text("ne lit pas d'unité")
