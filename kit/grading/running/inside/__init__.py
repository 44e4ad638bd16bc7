"""Internal: what runs in a submission's own process."""
