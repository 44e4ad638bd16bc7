"""The parts of the bench's page as HTML, the same whether it is live or still."""

from collections.abc import Iterable
from html import escape

from kit.notation.display import NO_MATH
from kit.notation.writing import with_unit, write_number
from kit.plots.style import BLUE, GREEN, ORANGE
from kit.widgets.bench import report
from kit.widgets.bench.experiment import Instrument
from kit.widgets.bench.pictures import bench_picture, reveal_picture
from kit.widgets.bench.round import Setting
from kit.widgets.bench.session import Session
from kit.widgets.bench.words import about, duration, name_of, say


def block(html: str, colour: str = "") -> str:
    look = "line-height:1.4;max-width:700px;box-sizing:border-box;overflow-x:auto"
    if colour:
        look += f";border-left:4px solid {colour};background:{colour}14;padding:0.3em 0.8em"
    return f'<div class="{NO_MATH}" style="{look};margin:0.2em 0">{html}</div>' if html else ""


def lines(sentences: Iterable[str], title: str = "") -> str:
    heading = f"<b>{escape(title)}</b>" if title else ""
    return heading + "".join(f'<div style="margin:0.2em 0">{escape(s)}</div>' for s in sentences)


def _unfolding(title: str, sentences: Iterable[str]) -> str:
    summary = f'<summary style="cursor:pointer;display:list-item">{escape(title)}</summary>'
    return f"<details>{summary}{lines(sentences)}</details>"


def task(session: Session) -> str:
    return f"{say('round', number=session.number)} {about(session.experiment, 'task')}"


def apparatus(session: Session, moving: bool = False) -> str:
    heading = block(lines([say("warning")], task(session)))
    return heading + bench_picture(session.round, session.setting, moving)


def data_sheets(session: Session, instruments: Iterable[Instrument]) -> str:
    experiment = session.experiment
    sheets = [report.data_sheet(experiment, one) for one in instruments]
    return block(lines([*sheets, report.certificate(experiment)]), "#999999")


def readings(session: Session) -> str:
    if not session.round.series:
        return ""
    factor = with_unit(write_number(session.experiment.factor), "mL/g")
    note = escape(about(session.experiment, "values", factor=factor))
    raw = _unfolding(say("table.raw"), report.raw_readings(session.round))
    return block(
        f'{report.readings_html(session.round)}<div style="font-size:90%">{note}{raw}</div>'
    )


def advice() -> str:
    steps = ("type_a", "type_b", "combine", "check", "correct")
    method = _unfolding(say("advice.title"), (say(f"advice.{step}") for step in steps))
    return block(lines([say("scoring")]) + method)


def directions(session: Session, experiments: Iterable[str]) -> str:
    """What to type where there are no buttons."""
    experiment = session.experiment
    calls = {
        f'choose("{instrument.name}", "{method.name}")': say(
            "still.choice",
            instrument=name_of(experiment, instrument),
            method=name_of(experiment, method).lower(),
            time=duration(session.round.reading_time(Setting(instrument, method))),
        )
        for instrument in experiment.instruments
        for method in experiment.methods
    }
    calls |= {"measure(5)": say("still.measure"), "check(3)": say("still.check")}
    calls[f"state({say('still.value')}, u)"] = say("still.state")
    for other in experiments:
        if other != experiment.name:
            calls[f'choose(experiment="{other}")'] = say("still.other")
    listed = (
        f"<li><code>bench.{call}</code> {escape(words)}</li>" for call, words in calls.items()
    )
    return block(f"{lines([say('still.title')])}<ul>{''.join(listed)}</ul>")


def reveal(session: Session) -> str:
    if not session.revealed:
        return ""
    experiment, results = session.experiment, session.results
    title, *verdict = report.verdict(experiment, results[-1])
    record = report.record_so_far(results)
    return (
        block(lines(verdict, title), GREEN if abs(results[-1].z) <= 2 else ORANGE)
        + reveal_picture(experiment, results)
        + block(lines(report.what_went_on(session.round), say("reveal.title")))
        + (block(lines(record[1:], record[0]), BLUE) if record else "")
    )
