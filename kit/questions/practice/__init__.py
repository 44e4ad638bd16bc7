"""What only a practice exercise offers: verdicts, a score, worked solutions and new numbers."""
