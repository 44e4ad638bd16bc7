"""Internal: from answers to points and their reasons."""
