"""Internal: reading a typed formula."""
