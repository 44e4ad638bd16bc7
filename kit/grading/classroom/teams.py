"""What the members of a pair share is no cause for a flag."""

from collections import defaultdict
from dataclasses import replace

from kit.grading.gradebook.results import Results, Row
from kit.grading.names import letters_of
from kit.grading.platforms import moodle


def with_teams(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Before 4.1, Moodle gives each member a copy of one notebook, under "Group-Full Name"."""
    copies = defaultdict(list)
    for row in rows:
        group, dash, _ = row.name.partition("-")
        if dash and row.digest and moodle.is_its_file(row.file):
            copies[group, row.short_file, row.digest].append(row)
    teams: dict[str, str] = {}
    for (group, *_), held in copies.items():
        if len({row.participant for row in held}) > 1 or moodle.looks_like_a_team(group, "1"):
            teams |= {row.file: group for row in held}
    return tuple(replace(row, team=teams.get(row.file, "")) for row in rows)


def without_shared_flags(results: Results) -> Results:
    teams: dict[str, set[str]] = defaultdict(set)
    for row in results.rows:
        teams[row.file] |= {f"copy {row.team} {row.digest}"} if row.team else set()
    for student in results.students:
        for file in (*student.files, *student.named_on):
            teams[file] |= {
                student.label,
                *[f"group {letters_of(student.group)}"] * bool(student.group),
            }

    def kept(row: Row) -> Row:
        apart = (
            f
            for f in row.flags
            if not f.files or not all(teams[row.file] & teams[one] for one in f.files)
        )
        return replace(row, flags=tuple(apart))

    return replace(results, rows=tuple(map(kept, results.rows)))
