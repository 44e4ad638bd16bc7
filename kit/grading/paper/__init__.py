"""Internal: an assignment on paper, a sheet for each student."""
