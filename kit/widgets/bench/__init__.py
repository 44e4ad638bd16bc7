"""The bench: a simulated experiment, a limited time, and a true value that is revealed at the end.

The simulation is `experiment`, `round`, `evaluation` and `score`, which know nothing of a screen.
`pendulum`, `pipette` and `resistance` each hold one experiment's figures and its drawing.
"""

from kit.widgets.bench.game import bench

__all__ = ["bench"]
