"""Internal: the students of a class, and which submission is whose."""
