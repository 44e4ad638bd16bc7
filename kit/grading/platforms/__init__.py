"""Internal: what the kit knows of each teaching platform, a file for each."""
