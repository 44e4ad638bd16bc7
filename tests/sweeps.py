"""What `--thorough` adds: the tests that are marked `thorough`, and the whole of each sweep."""

THOROUGH = False
"""Set by conftest.py, before any file of tests is imported."""


def sweep(size):
    """How many seeded cases to try: all with `--thorough`, and otherwise a fifth.

    It suits a test that asserts the same of each case. One that asserts a rate needs all its
    cases, and takes the mark instead.
    """
    return size if THOROUGH else -(-size // 5)
