"""Each student's level from 1 to 4 in each skill, from the questions that bear it."""

import math

from kit.grading.gradebook.results import Results, Row
from kit.questions.skills import skill_name

LEVELS = 4


def skills_of(results: Results) -> list[str]:
    """Those of the assignment, in the order of its questions."""
    return list(
        dict.fromkeys(one.skill for one in results.questions if one.skill and one.max_points)
    )


def levels(results: Results, row: Row) -> dict[str, int | None]:
    """A level for each quarter of the skill's points; None while one of its answers waits."""
    found = {}
    for skill in skills_of(results):
        answers = [row.questions[one.name] for one in results.questions if one.skill == skill]
        share = sum(one.points for one in answers) / sum(one.max_points for one in answers)
        # A total that the teacher gave for no file says nothing of the questions.
        known = row.marked and row.file and not any(one.pending for one in answers)
        found[skill_name(skill)] = (
            min(LEVELS, 1 + math.floor(LEVELS * share + 1e-9)) if known else None
        )
    return found
