"""What the grader and a submission's process say to each other: lines of JSON, never a pickle.

The grader sends the job, then each data file as a header line followed by its bytes, then an empty
object. The process answers with lists whose first item is the kind of message:

    ["ready"]                          the data files are in place
    ["cell", number]                   this cell starts
    ["failed", cause, detail]          the current cell fails
    ["identifier", text]
    ["checked", name]                  kit.check was given this name
    ["answer", name, value, checked, cell]     from kit.check, or else the variable
    ["gone", name]                     the variable no longer exists
    ["lost", name, detail, right side]         a statement that was to set this answer fails
    ["printed", line, text]            what the statement that starts with this line wrote
    ["figure", value]                  the current cell shows a figure that may be an answer
    ["variables", values]              the small variables at the end, by name
    ["result", name, place, value]     what a function returns for one of the job's calls
    ["end", modules]                   all has run; these of WORTH_WARMING were imported
"""

import json

# An encoded answer takes less than half of this.
LONGEST_MESSAGE = 2 * 2**20
LONGEST_TEXT = 300
LONGEST_PRINT = 2_000

# Slow to import. Once a submission has needed one, the warm process imports it for the next.
WORTH_WARMING = (
    "kit.plots",
    "kit.widgets",
    "kit.titration",
    "kit.metrology.fitting.line",
    "kit.metrology.fitting.curve",
    "kit.metrology.steps",
    "kit.lab.tables.reader",
    "ipywidgets",
    "pandas",
    "scipy.special",
    "scipy.optimize",
    "scipy.stats",
    "sympy",
)


def line(message: object) -> bytes:
    """A message as it is sent."""
    return json.dumps(message, separators=(",", ":")).encode("ascii") + b"\n"
