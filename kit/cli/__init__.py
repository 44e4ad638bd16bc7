"""The `kit` command: its parser, and a file for each sub-command."""

from kit.cli.command import main

__all__ = ["main"]
