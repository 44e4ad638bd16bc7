"""Internal: a student's answer as data: sent, read, compared and shown."""
