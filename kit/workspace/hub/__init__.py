"""The course on a school's JupyterHub: the hub's settings, and the server that each user gets."""

from kit.workspace.hub.settings import configure

__all__ = ["configure"]
