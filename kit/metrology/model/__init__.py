"""Internal: the graph of a measurement model, and what is worked out from it."""
