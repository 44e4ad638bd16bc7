"""The course in a real JupyterLab, in French."""

import pytest
from playwright.sync_api import expect

from tests.browser.lab import Notebook

LANGUAGE = "fr"

SLOW_WIDGET = """
import threading, time
from kit.widgets.base import Widget
from kit.widgets.controls import Slider

frames, threads = [], set()

class Slow(Widget):
    def _draw(self, canvas):
        ax = canvas.figure.subplots()
        self._line = canvas.moving(ax.axvline(0))
        ax.set_xlim(0, 200)

    def _update(self):
        time.sleep(0.5)
        x = self._values["x"]
        frames.append(x)
        threads.add(threading.current_thread().name)
        self._line.set_xdata([x, x])
        return f"x = {x}."

Slow({"x": Slider("x", 0, 200)}, x=0)
"""


def drag_to_the_right_end(page, widget, steps):
    slider = widget.locator(".noUi-target").first
    slider.locator(".noUi-handle").hover()
    track = slider.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 10, track["y"], steps=steps)
    page.mouse.up()


@pytest.mark.thorough
def test_the_desk_leads_to_the_course_in_french_and_on_to_its_contents(lab, page):
    page.goto(lab.address)
    page.goto(page.get_by_role("link", name="Le cours").evaluate("link => link.href"))
    page.locator("summary", has_text="Terminale").click()
    link = page.locator("a[href*='00_measuring']:visible").first
    lesson = Notebook(page, link.evaluate("link => link.href"))
    first = min((lab.folder / "notebooks/fr").glob("*.ipynb"))
    expect(page.locator(".lm-TabBar-tab.jp-mod-current")).to_have_text(first.name)
    expect(page.locator("#jp-MainMenu")).to_contain_text("Fichier")
    expect(page.locator(".Toastify__toast, .jp-Dialog")).to_have_count(0)

    lesson.cell(lesson.index("[Sommaire]")).get_by_role("link", name="Sommaire").last.click()
    page.wait_for_url("**/voila/render/notebooks/fr/contents.ipynb")
    expect(page.locator("summary", has_text="Seconde")).to_be_visible()


def test_a_slider_changes_the_figure_and_its_sentence(open_notebook, page):
    lesson = open_notebook("notebooks/fr/01_type_a.ipynb")
    lesson.run_all()
    assert lesson.errors() == []
    widget = lesson.cell(lesson.index("kit.widgets.readings"))
    widget.locator(".kit-choice").first.click()  # the widget comes after a prediction
    figure, sentence = widget.locator("img.widget-image"), widget.locator(".widget-html").last
    expect(figure).to_have_js_property("complete", True)
    expect(sentence).to_contain_text(",")
    picture, words = figure.screenshot(), sentence.inner_text()
    source = figure.get_attribute("src")

    drag_to_the_right_end(page, widget, steps=3)

    expect(sentence).not_to_have_text(words, use_inner_text=True)
    expect(figure).not_to_have_attribute("src", source)
    lesson.wait_until_idle()
    assert figure.screenshot() != picture


@pytest.mark.thorough
def test_a_dragged_slider_queues_no_stale_frames(open_notebook, page):
    notebook = open_notebook("drag.ipynb", SLOW_WIDGET, "pass")
    widget = notebook.run(0)
    expect(widget).to_contain_text("x = 0.")

    drag_to_the_right_end(page, widget, steps=100)

    expect(widget).to_contain_text("x = 200.")
    report = notebook.run(1, "print(len(frames), frames[-1], frames == sorted(frames), *threads)")
    expect(report).to_contain_text("Thread")
    count, last, in_order, *threads = report.inner_text().split()
    assert 2 < int(count) < 50
    assert (last, in_order) == ("200", "True")
    # A callback in another thread could run beside a cell, and matplotlib would not bear it.
    assert threads == ["MainThread"]
