"""Data files as schools save them. `reader.read_table` is the door.

A file becomes text (`source`). Text (`delimited`, `alignment`, `plain_lines`) or a `workbook`
becomes a grid of `cells`. The table is found in the grid (`layout`, `headings`, `surroundings`),
and its cells become numbers (`columns`).
Regressi's files say where everything is, and go straight to a table (`regressi`).
"""
