"""Scripts that work on a checkout. They are not part of the installed package."""
