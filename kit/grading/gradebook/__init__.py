"""Internal: what a grading stores, the teacher's own marks included."""
