"""The course, or one exercise, made ready for a platform on which nothing can be installed."""
