"""A line of a lesson that the student completes, checked at once."""

from html import escape

from kit.lessons.expected import Question, Verdict
from kit.lessons.prose import folded, headline, panel, prose
from kit.notation.language import text
from kit.notebook.progress import record
from kit.questions.answers.showing import shown


class Blank:
    """The verdict on a blank. Its hint unfolds, and the worked line inside the hint."""

    def __init__(self, question: Question, answer: object) -> None:
        given, name = question.read(answer), question.name
        if given.form == "missing":
            verdict, self._headline = Verdict("missing"), text("lessons.fill", name=name)
        else:
            verdict, written = question.judge(given, isinstance(answer, tuple)), shown(given)
            self._headline = text(f"lessons.{verdict.tone}", given=f"{name} = {written}")
            if verdict.tone != "missing":
                record(question.key, question.kind, written, verdict.tone == "right")
        self.right = verdict.tone == "right"
        self._reason = verdict.reason
        line = f'<pre style="white-space:pre-wrap">{escape(name)} = '
        line = folded(text("lessons.worked_line"), f"{line}{escape(question.terms['code'])}</pre>")
        hint = folded(text("lessons.hint"), prose(question.words("hint")) + line)
        parts = headline(self._headline, verdict.tone), prose(verdict.reason)
        self._html = panel("".join(parts) + (line if self.right else hint), verdict.tone)

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return f"{self._headline} {self._reason}".strip()
