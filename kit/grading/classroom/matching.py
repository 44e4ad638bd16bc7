"""Which submission is whose. A doubtful match is asked, and never guessed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from kit.grading.classroom.class_list import LARGEST_TEAM
from kit.grading.classroom.labels import Directory, Places, Reading
from kit.grading.collecting.file_names import stem, unversioned
from kit.grading.gradebook.results import Doubt, Results, Row, Student
from kit.grading.names import letters_of, same_name, words_of
from kit.grading.platforms import moodle
from kit.grading.platforms.moodle import Worksheet

_LARGEST_MOODLE_TEAM = 2 * LARGEST_TEAM


@dataclass
class _Match:
    """The students of one submission, by their place."""

    own: set[int] = field(default_factory=set)
    """Those who handed it in."""
    partners: set[int] = field(default_factory=set)
    """Those whom it also names. They get it unless they handed in their own."""
    suggested: list[int] = field(default_factory=list)
    in_doubt: bool = False

    def doubt(self, suggested: Iterable[int]) -> None:
        self.in_doubt = True
        self.suggested += suggested


def roster(listed: Sequence[Student], worksheet: Worksheet | None) -> list[Student]:
    """The list's students with their Moodle numbers, then those that only the worksheet has."""
    students, participants = list(listed), worksheet.participants if worksheet else []
    directory = Directory(listed)
    bearers = Counter(directory.exactly(one.name) for one in participants)
    for one in participants:
        found = directory.exactly(one.name)
        if len(found) == 1 and bearers[found] == 1:
            (place,) = found
            students[place] = replace(students[place], participant=one.number)
        else:
            students.append(Student(one.name or one.number, participant=one.number, listed=False))
    return _labelled(students)


def _labelled(students: list[Student]) -> list[Student]:
    """Namesakes are told apart by their identifier, or by their rank."""
    counts, ranks = Counter(letters_of(one.name) for one in students), Counter[str]()
    identifiers = Counter(one.identifier for one in students)
    made = []
    for one in students:
        ranks[letters := letters_of(one.name)] += 1
        mark = (
            one.identifier
            if identifiers[one.identifier] == 1 and one.identifier
            else ranks[letters]
        )
        made.append(replace(one, label=f"{one.name} ({mark})" if counts[letters] > 1 else one.name))
    return made


def with_students(
    results: Results,
    students: Sequence[Student],
    worksheet: Worksheet | None,
    choices: Mapping[str, Sequence[str]],
) -> Results:
    """The results with each student's files. `choices` are the teacher's: from a file to labels."""
    matcher = _Matcher(results.rows, students, worksheet)
    places = {one.label: place for place, one in enumerate(students)}
    matches = matcher.matches(skip=choices.keys())
    for file, labels in choices.items():
        # Moodle's own record stands, for someone whose name the list spells otherwise.
        unlisted = {one for one in matcher.in_moodle(results.row(file)) if not students[one].listed}
        matches[file] = _Match(
            {places[label] for label in labels} | (unlisted if labels else set())
        )
    files = _files(results.rows, students, matches, choices.keys())
    doubts = [
        Doubt(file, tuple(students[n].label for n in shown if students[n].listed))
        for file, match in matches.items()
        if match.in_doubt and any(one.listed for one in students)
        for shown in [dict.fromkeys([*sorted(match.own | match.partners), *match.suggested])]
    ]
    matched = (
        replace(
            one,
            files=tuple(files[n]),
            named_on=tuple(f for f in matches if n in matches[f].partners),
        )
        for n, one in enumerate(students)
    )
    return replace(results, students=tuple(matched), doubts=tuple(doubts))


def _files(
    rows: Sequence[Row],
    students: Sequence[Student],
    matches: Mapping[str, _Match],
    chosen: Iterable[str],
) -> dict[int, list[str]]:
    """Their own, else those that name them, else their team's, if it handed in one work."""
    # Capytale gives each student a copy of the assignment, touched or not.
    answered = (row for row in rows if any(a.verdict != "missing" for a in row.questions.values()))
    marked = {row.file: row for row in answered if row.marked}
    files: dict[int, list[str]] = defaultdict(list)

    def is_served(place: int) -> bool:
        return not marked.keys().isdisjoint(files[place])

    for file, match in matches.items():
        for place in match.own:
            files[place].append(file)
    named = [
        (n, file) for file, match in matches.items() for n in match.partners if not is_served(n)
    ]
    for place, file in named:
        files[place].append(file)
    # Neither one who may have a file in doubt, nor a file whose students the teacher has set.
    waiting = {place for match in matches.values() for place in match.suggested}
    shared = marked.keys() - set(chosen)
    teams = defaultdict(list)
    for place, student in enumerate(students):
        teams[letters_of(student.group)].append(place)
    for team in (places for group, places in teams.items() if group):
        works = [file for place in team for file in files[place] if file in shared]
        inside = all(matches[file].own | matches[file].partners <= set(team) for file in works)
        one_work = 1 in (
            len({marked[f].owner or f for f in works}),
            len({marked[f].digest for f in works}),
        )
        for place in team:
            if inside and one_work and not is_served(place) and place not in waiting:
                files[place] += dict.fromkeys(works)
    return files


class _Matcher:
    def __init__(
        self, rows: Sequence[Row], students: Sequence[Student], worksheet: Worksheet | None
    ) -> None:
        self._rows, self._students, self._worksheet = rows, students, worksheet
        self._has_list = any(one.listed for one in students)
        self._directory = Directory([one for one in students if one.listed or not self._has_list])
        self._numbered = {one.participant: place for place, one in enumerate(students)}
        counts = Counter(word for row in rows for word in set(words_of(_label(row))))
        owners = len({row.owner or row.file for row in rows})
        self._common = {word for word, count in counts.items() if count > max(2, owners / 2)}

    def in_moodle(self, row: Row) -> set[int]:
        """The participants whose folder it is, by the worksheet."""
        if self._worksheet is None or not (row.participant or moodle.is_its_file(row.file)):
            return set()
        authors = self._worksheet.authors_of(row.name, row.participant)
        return {self._numbered[one.number] for one in authors}

    def matches(self, skip: Iterable[str]) -> dict[str, _Match]:
        rows = [row for row in self._rows if row.file not in skip]
        found = {row.file: self._match(row) for row in rows}
        # A platform gives each student one account, and weak evidence yields to any other.
        claims = defaultdict(list)
        for row in rows:
            for place in found[row.file][0].own:
                claims[place].append(row)
        for place, claimed in claims.items():
            accounts = {
                row.owner or row.file for row in claimed if row.name and not self.in_moodle(row)
            }
            for row in claimed if len({one.owner or one.file for one in claimed}) > 1 else ():
                match, weak = found[row.file]
                if weak or (row.name and len(accounts) > 1):
                    match.own.discard(place)
                    match.doubt([place])
        return {file: match for file, (match, _) in found.items()}

    def _match(self, row: Row) -> tuple[_Match, bool]:
        """With whether it rests on a surname or a typed identifier alone."""
        on_file = self._directory.read(_label(row), self._common)
        typed = self._directory.read(row.identifier)
        if row.name or row.participant:
            match = self._by_platform(row, typed)
            self._add_partners(match, on_file)
            return match, False
        match = _Match()
        reading = on_file if on_file.names else typed
        for bearers in reading.names:
            self._take(match, bearers, typed)
        said = {place for bearers in typed.names for place in bearers}
        if on_file.names and said and not any(self._is_with(a, b) for a in said for b in match.own):
            match.doubt([*sorted(match.own), *sorted(said)])
            match.own.clear()
        elif not on_file.names and on_file.alike and match.own.isdisjoint(on_file.alike):
            match.doubt([*on_file.alike, *sorted(match.own)])
            match.own.clear()
        elif not match.own or reading.alike:
            match.doubt([*on_file.alike, *typed.alike])
        elif not on_file.names and (others := self._others_named(row, match)):
            match.doubt(others)
        return match, on_file.by_surname or not on_file.names

    def _others_named(self, row: Row, match: _Match) -> list[int]:
        """Those whom the rest of a file's name resembles: a partner, misspelt."""
        known = self._common.union(*(words_of(self._students[n].name) for n in match.own))
        alike = self._directory.resembling(
            tuple(w for w in words_of(_label(row)) if w not in known)
        )
        return [n for n in alike if not any(self._is_with(n, own) for own in match.own)]

    def _is_with(self, first: int, second: int) -> bool:
        ours, theirs = self._students[first].group, self._students[second].group
        return first == second or (bool(ours) and ours == theirs)

    def _take(self, match: _Match, bearers: Places, typed: Reading) -> None:
        """Between namesakes, the identifier may decide. A pair may share its identifier."""
        if len(bearers) > 1:
            bearers = next((one for one in typed.names if one < bearers), bearers)
        if all(self._is_with(min(bearers), other) for other in bearers):
            match.own |= bearers
        else:
            match.doubt(sorted(bearers))

    def _by_platform(self, row: Row, typed: Reading) -> _Match:
        match, from_moodle = _Match(), bool(row.participant or moodle.is_its_file(row.file))
        if self._worksheet is not None and from_moodle:
            members = self.in_moodle(row)
            # Moodle's default team is all those who have no group: it may be the whole class.
            if 0 < len(members) <= (_LARGEST_MOODLE_TEAM if row.participant else LARGEST_TEAM):
                match.own = members
            unlisted = [self._students[n].name for n in match.own if not self._students[n].listed]
            for name in unlisted if match.own else [row.name]:
                match.doubt(
                    [*self._directory.exactly(name), *self._directory.resembling(words_of(name))]
                )
            return match
        team = [n for n, one in enumerate(self._students) if _is_team(one.group, row.name)]
        after_team = (
            row.name[n + 1 :] for n, sign in enumerate(row.name) if sign == "-" and row.team
        )
        bearers = next(filter(None, map(self._directory.exactly, (row.name, *after_team))), None)
        if bearers:
            self._take(match, bearers, typed)
        elif from_moodle and team:
            match.own = set(team)
        else:
            match.doubt(self._directory.resembling(words_of(row.name)))
        return match

    def _add_partners(self, match: _Match, on_file: Reading) -> None:
        """A file that does not bear its sender's name may be a friend's, copied."""
        named = {place for bearers in on_file.names if len(bearers) == 1 for place in bearers}
        if named & match.own:
            match.partners = named - match.own
            if on_file.alike and len(match.own) == 1:
                match.doubt(on_file.alike)


def _is_team(group: str, folder: str) -> bool:
    """The list may say 3 where Moodle says "Binôme 3"."""
    last = words_of(folder)[-1:] == words_of(group) and moodle.looks_like_a_team(folder, "1")
    return bool(group) and (last or same_name(group, folder))


def _label(row: Row) -> str:
    """The words that the student, or the teacher, gave to the file and to its folders."""
    path = PurePosixPath(row.short_file)
    return " ".join(unversioned(stem(step)) for step in path.parts[-3:])
