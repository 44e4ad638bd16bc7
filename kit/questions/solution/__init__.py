"""Internal: a teacher's solution as a program that runs on each student's data."""
