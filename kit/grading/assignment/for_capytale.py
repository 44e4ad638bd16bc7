"""A teacher's own exercise, with all that it needs on Capytale."""

from pathlib import Path

from kit.export.capytale import Exported, export_exercise
from kit.grading.collecting.data_files import can_be_data, named_files
from kit.questions.solution.key import Key


def write_for_capytale(
    solution: Path, key: Key, content: bytes, graded: bool, target: Path
) -> Exported:
    """Write the released `content` at `target`, and beside it ``kit.py`` with the data files."""
    home, code = solution.resolve().parent, [source for _, source in key.cells]
    data = {name: (home / name).read_bytes() for name in key.files if can_be_data(name)}
    # The grader also finds f"run{i}.csv". A module that only the solution imports stays at home.
    for file in named_files(solution, code):
        if not file.name.endswith(".py"):
            data.setdefault(file.name.replace("\\", "/"), file.read())
    return export_exercise(target.name, content, home, data, target.parent, () if graded else code)
