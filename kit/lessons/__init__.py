"""What a lesson asks of the student: predictions, blanks and boxes."""
