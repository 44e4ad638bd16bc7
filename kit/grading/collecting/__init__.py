"""Internal: from a zip or a folder to submissions."""
