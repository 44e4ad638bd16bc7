"""Internal: from a submission's run to its marks and flags."""
