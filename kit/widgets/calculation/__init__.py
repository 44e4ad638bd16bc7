"""The calculator's parts.

What was typed (`entries`) becomes calls to the kit (`calls`), which give both the result and its
Python (`outcome`). `report` writes them as HTML; `cards`, `upload`, `live` and `form` are its
controls. `table` is the second page, with the same parts for columns.
"""
