"""Internal: from a teacher's solution to the exercise that is handed out."""
