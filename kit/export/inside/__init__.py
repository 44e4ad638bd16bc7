"""What ``kit.py`` runs in the student's kernel."""
