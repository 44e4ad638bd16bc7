"""Widgets on a model: how a formula propagates errors, and how a line is fitted."""
