"""Columns: a measurement for each row of a table, worked out on arrays."""
