"""What the bench writes: its data sheets, the table of readings, and the account of a round."""

from collections.abc import Sequence
from html import escape

from kit.notation.display import Grid
from kit.notation.language import language
from kit.notation.writing import with_unit, write_number, write_percent
from kit.widgets.bench.evaluation import evaluate
from kit.widgets.bench.experiment import Experiment, Instrument
from kit.widgets.bench.pictures import colour_of
from kit.widgets.bench.round import Round, Series
from kit.widgets.bench.score import Result, coverage, tendency
from kit.widgets.bench.words import about, beside, duration, name_of, rough, say
from kit.widgets.quiz import unbroken

_FEWEST_TO_COUNT = 3
_FEW_READINGS = 5


def data_sheet(experiment: Experiment, instrument: Instrument) -> str:
    unit = experiment.display_unit
    if instrument.relative:
        tolerance = say("sheet.relative", limit=write_percent(instrument.tolerance, None))
    elif instrument.tolerance:
        tolerance = "±\u00a0" + with_unit(write_number(instrument.tolerance), unit)
    else:
        tolerance = say("sheet.negligible")
    resolution = with_unit(write_number(instrument.resolution), unit)
    name = name_of(experiment, instrument)
    sheet = say("sheet.instrument", name=name, resolution=resolution, tolerance=tolerance)
    if instrument.set_up_time:
        sheet += " " + say("sheet.set_up", time=duration(instrument.set_up_time))
    return sheet


def certificate(experiment: Experiment) -> str:
    standard, unit = experiment.standard, experiment.display_unit
    return say(
        "sheet.standard",
        name=about(experiment, "standard"),
        value=beside(standard.value, standard.u, unit),
        u=rough(standard.u, unit),
        time=duration(standard.fetching_time),
    )


def _title(experiment: Experiment, series: Series) -> str:
    instrument, method, on_standard = series.setting
    title = f"{name_of(experiment, instrument)}, {name_of(experiment, method).lower()}"
    return say("table.of_standard", setting=title) if on_standard else title


def readings_table(played: Round) -> Grid:
    """Each series' arithmetic, with digits to spare, since it is not yet a result."""
    experiment, rows = played.experiment, []
    for series in played.series.values():
        unit = experiment.display_unit if series.setting.on_standard else experiment.unit
        n = len(series.readings)
        spreads = [series.s, series.u_mean] if n > 1 else []
        finest = min(series.u_mean or series.step, experiment.good_u) if n > 1 else series.step * 10
        cells = [rough(one, unit) if one else "0" for one in spreads] or ["–", "–"]
        mean = beside(series.mean, finest, unit)
        numbers = map(unbroken, [str(n), mean, *cells, rough(series.step, unit)])
        rows.append([_title(experiment, series), *numbers])
    header = [say("table.series"), "n", say("table.mean"), "s", "s/√n", say("table.step")]
    return Grid(header, rows)


def readings_html(played: Round) -> str:
    """The table, with each series in the colour of its dots."""
    table = readings_table(played)
    html = table.html()
    for series, row in zip(played.series.values(), table.rows, strict=True):
        dot = f'<span style="color:{colour_of(played.experiment, series.setting)}">●</span> '
        html = html.replace(f">{escape(row[0])}<", f">{dot}{escape(row[0])}<")
    return html


def raw_readings(played: Round) -> list[str]:
    """What the display showed."""
    return [
        f"{_title(played.experiment, series)} ({played.experiment.display_unit}) — "
        + language().list_separator.join(
            write_number(one, decimals=setting[0].decimals) for one in series.readings
        )
        for setting, series in played.series.items()
    ]


def verdict(experiment: Experiment, result: Result) -> list[str]:
    """The true value, and how the points come from it."""
    unit, z = experiment.unit, abs(result.z)
    where = "within_u" if z <= 1 else "within_2u" if z <= 2 else "outside"
    truth = beside(result.truth, min(result.u, experiment.good_u), unit)
    return [
        say("reveal.truth", symbol=experiment.symbol, truth=truth, points=points(result.points)),
        say(f"reveal.{where}", stated=statement(result, unit), z=write_number(z, decimals=2))
        + " "
        + say("reveal.points", stake=points(result.stake), share=write_percent(result.share)),
    ]


def statement(result: Result, unit: str) -> str:
    """As it was typed, without the endless digits of a calculation."""
    shortened = f"{result.value:.7g}", f"{result.u:.3g}"
    value, u = (with_unit(write_number(float(one)), unit) for one in shortened)
    return say("reveal.stated", value=value, u=u)


def points(number: float) -> str:
    return write_number(number, decimals=0)


def what_went_on(played: Round) -> list[str]:
    """The state of each instrument that was used, then what the readings allowed."""
    experiment, lines = played.experiment, []
    best = evaluate(played)
    for instrument in dict.fromkeys(setting.instrument for setting in played.series):
        if fault := played.faults[instrument]:
            size = rough(abs(fault), experiment.display_unit)
            if instrument.relative:
                size = write_percent(abs(fault), 2)
            used = [one for one in played.series if one.instrument == instrument]
            chosen = best.series.setting if best and best.series.setting in used else used[-1]
            bias = played.bias(instrument, chosen.method)
            key = f"{instrument.name}.{'high' if fault > 0 else 'low'}"
            effect = say(
                "reveal.bias",
                method=name_of(experiment, chosen.method).lower(),
                bias="+" * (bias > 0) + rough(bias, experiment.unit).replace("-", "−"),
            )
            lines.append(f"{about(experiment, key, size=size)} {effect}")
        else:
            lines.append(say("reveal.sound", name=name_of(experiment, instrument)))
    return [*lines, *_worked(played)]


def _worked(played: Round) -> list[str]:
    experiment, best = played.experiment, evaluate(played)
    if best is None:
        return [say("worked.too_few")]
    unit = experiment.unit
    if best.z is None:
        check = say("worked.unchecked")
    else:
        key = "passed" if best.correction is None else "failed" if abs(best.z) > 2 else "better"
        shift = rough(best.correction or 0, unit).replace("-", "−")
        shift = shift if shift.startswith("−") else f"+{shift}"
        check = say(f"worked.{key}", z=write_number(abs(best.z), decimals=1), correction=shift)
    terms = (f"{say(f'worked.{name}')} {rough(u, unit)}" for name, u in best.budget.items() if u)
    result = say(
        "worked.result",
        series=_title(experiment, best.series),
        value=beside(best.value, best.u, unit),
        u=rough(best.u, unit),
        terms=language().list_separator.join(terms),
    )
    few = [say("worked.few")] * (len(best.series.readings) < _FEW_READINGS)
    return [check, " ".join([result, *few])]


def record_so_far(results: Sequence[Result]) -> list[str]:
    """How often the truth was within u and 2u, beside what chance alone allows."""
    n = len(results)
    if n < _FEWEST_TO_COUNT:
        return []
    counts = [
        say(
            "record.within",
            within="u" if one.k == 1 else "2u",
            count=one.count,
            n=n,
            share=write_percent(one.count / n),
            expected=write_percent(one.expected),
            low=one.low,
            high=one.high,
        )
        for one in (coverage(results, 1), coverage(results, 2))
    ]
    mean = points(sum(one.points for one in results) / n)
    return [say("record.title", n=n, mean=mean), *counts, say(f"record.{tendency(results)}")]
