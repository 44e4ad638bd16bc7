"""Running other people's code: one process per submission, limited and, if possible, confined.

In the grader: `runner`, `supervising`, `record`, `processes`, `sandbox`, `interpreter`, `windows`.
Between: `entry`, `warm`, `keeper`, `isolation`.
In the submission's process: `inside`.
"""

from kit.grading.running.limits import Limits
from kit.grading.running.report import CellFailure, Rerun, RunReport
from kit.grading.running.runner import Runner

__all__ = ["CellFailure", "Limits", "Rerun", "RunReport", "Runner"]
