"""Students keep the lessons of the first release, which name these quizzes and data files."""

import kit
from tests.test_course import ROOT

QUIZZES = """
expanded.limit expanded.meaning_mistake expanded.twice_slip measuring.balance measuring.meaning
measuring.neutrinos monte_carlo.root monte_carlo.when_mistake monte_carlo.width_slip
propagation.hydrogen propagation.quotient propagation.sphere rounding.early rounding.power_slip
rounding.zeros straight_line.improve straight_line.outside straight_line.r2 titration_curves.elbow
titration_curves.improve titration_curves.width type_a.halve type_a.single type_a.spreadsheet
type_b.sources type_b.step type_b.titration vinegar.buy vinegar.correction vinegar.pipette
workshop.conclude workshop.empty workshop.improve z_score.conclusion z_score.sign z_score.two
"""
DATA = "ammonia_conductivity.csv ammonia_ph.csv cylinder.csv cylindre.csv"


def test_its_quizzes_are_still_asked():
    assert all(len(kit.widgets.quiz(key).choices) > 1 for key in QUIZZES.split())


def test_its_data_files_are_still_given():
    assert set(DATA.split()) <= {path.name for path in (ROOT / "notebooks/data").iterdir()}
