"""The calculator's table page: columns, calculated columns, a graph and a fit.

What was typed (`entries`) is worked out in order (`measuring`, `calculating`, `fitting`) into an
`outcome`, which holds the results and their Python. `report` writes them; `cards` and `form` are
the controls.
"""
