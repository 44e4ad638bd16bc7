"""What a class gets wrong in several questions alike.

A misconception is a message that the `mistakes` of two questions or more have in common.
"""

from collections import Counter

from kit.grading.gradebook.results import Asked, Held, MarkedAnswer, Results


def misconceptions_in(questions: tuple[Asked, ...]) -> list[str]:
    offered = Counter(message for asked in questions for message in set(asked.mistakes))
    return [message for message in sorted(offered) if offered[message] > 1]


def _says_something(answer: MarkedAnswer) -> bool:
    """A blank shows nothing of what a student thinks, nor does an answer that cannot be read."""
    unread = answer.verdict == "wrong" and answer.slip in ("", "form") and answer.to_review
    return answer.verdict != "missing" and answer.slip != "form" and not unread


def _held(results: Results, message: str) -> Held:
    names = [asked.name for asked in results.questions if message in asked.mistakes]
    times, occasions = [], 0
    for row in results.counted:
        answers = list(filter(_says_something, (row.questions[name] for name in names)))
        # An answer to which the teacher gave all its points is no mistake.
        kept = (one for one in answers if not (one.by_teacher and one.points >= one.max_points))
        times += [sum(one.slip == message for one in kept)] if answers else []
        occasions += len(answers)
    once, twice = (sum(count >= least for count in times) for least in (1, 2))
    return Held(message, len(times), once, twice, sum(times), occasions)


def held_by(results: Results) -> tuple[Held, ...]:
    """The one that was chosen on the largest share of its occasions comes first."""
    held = (_held(results, message) for message in misconceptions_in(results.questions))
    return tuple(sorted(held, key=lambda one: -(one.share or 0)))
