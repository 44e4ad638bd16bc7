"""Widgets on one quantity: its readings, its instrument, and how it is written and compared."""
