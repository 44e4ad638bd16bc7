"""The students whom a file's name, an identifier or a platform's name stands for."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from kit.grading.gradebook.results import Student
from kit.grading.names import Words, letters_of, spellings, words_of

_LONGEST_NAME, _MOST_WORDS = 8, 30
_ALIKE = 0.8
_MOST_SUGGESTED = 4
_LINKS = {"et", "and", "avec", "with", "tp", "de", "copie", "copy", "final", "binome", "groupe"}

Places = frozenset[int]
"""Students, by their place in the list."""


@dataclass(frozen=True)
class Reading:
    """What some words say."""

    names: tuple[Places, ...] = ()
    """For each name in them, the students who bear it: several, if they are namesakes."""
    alike: tuple[int, ...] = ()
    """Students whom the other words resemble."""
    by_surname: bool = False


class Directory:
    """A class's names and identifiers, ready to be looked up."""

    def __init__(self, students: Sequence[Student]) -> None:
        self._whole: dict[str, set[int]] = defaultdict(set)
        self._surnames: dict[str, set[int]] = defaultdict(set)
        self._parts: dict[str, set[int]] = defaultdict(set)
        for place, one in enumerate(students):
            for letters in {*spellings(one.name), letters_of(one.identifier)} - {""}:
                self._whole[letters].add(place)
            self._surnames[letters_of(one.surname)].add(place)
            for word in words_of(one.name):
                self._parts[word].add(place)

    def exactly(self, name: str) -> Places:
        """Those who bear this name or identifier, and no more than it."""
        found = self._whole.get(letters_of(name))
        return frozenset(found or (p for one in spellings(name) for p in self._whole.get(one, ())))

    def resembling(self, words: Words) -> tuple[int, ...]:
        """The likeliest first: a name that is nearly the same, then one that shares a word."""
        runs = ("".join(words[a:b]) for a, b in _spans(len(words)))
        near = (one for run in runs if len(run) > 4 for one in self._close(run, self._whole))
        parts = (one for word in words if len(word) > 2 for one in self._close(word, self._parts))
        return tuple(dict.fromkeys([*near, *parts]))[:_MOST_SUGGESTED]

    @staticmethod
    def _close(letters: str, index: dict[str, set[int]]) -> Iterator[int]:
        for key in (
            difflib.get_close_matches(letters, index, 2, _ALIKE) if not letters.isdigit() else ()
        ):
            yield from sorted(index[key])

    def read(self, label: str, common: Collection[str] = ()) -> Reading:
        """The names among other words. `common` words are in many labels, and so name nobody."""
        words = words_of(label)[:_MOST_WORDS]
        usual = {n for n, w in enumerate(words) if w in common or w in _LINKS or w.isdigit()}
        for index in (self._whole, self._surnames):
            spans = [(a, b) for a, b in _spans(len(words)) if "".join(words[a:b]) in index]
            # An identifier such as 3 is not the 3 of "TP 3".
            spans = [
                (a, b) for a, b in spans if len("".join(words[a:b])) > 2 or b - a == len(words)
            ]
            spans = [
                span for span in spans if index is self._whole or not usual >= set(range(*span))
            ]
            if not (covers := _best_covers(spans)):
                continue
            names = tuple(frozenset(index["".join(words[a:b])]) for a, b in covers[0])
            used = usual.union(*(range(a, b) for a, b in covers[0]))
            rest = tuple(word for place, word in enumerate(words) if place not in used)
            if index is self._surnames:
                # A surname is only sure alone, and if it is nobody's first name.
                own = all(
                    self._parts.get("".join(words[a:b]), n) <= n
                    for (a, b), n in zip(covers[0], names, strict=True)
                )
                if rest or not own:
                    break
            if len(covers) == 1:
                named = frozenset().union(*names)
                alike = tuple(one for one in self.resembling(rest) if one not in named)
                return Reading(names, alike, index is self._surnames)
            break
        return Reading(
            alike=self.resembling(tuple(w for w in words if w not in common and w not in _LINKS))
        )


def _spans(count: int) -> Iterator[tuple[int, int]]:
    """The longest first."""
    for length in range(min(count, _LONGEST_NAME), 0, -1):
        yield from ((start, start + length) for start in range(count - length + 1))


def _best_covers(spans: list[tuple[int, int]]) -> list[tuple[tuple[int, int], ...]]:
    """The ways to take names that do not overlap, and that use the most words."""
    covers: list[tuple[tuple[int, int], ...]] = [()]
    for span in sorted(spans)[:_LONGEST_NAME]:
        covers += [(*cover, span) for cover in covers if not cover or cover[-1][1] <= span[0]]
    sizes = [sum(end - start for start, end in cover) for cover in covers]
    return [cover for cover, size in zip(covers, sizes, strict=True) if size == max(sizes) > 0]
