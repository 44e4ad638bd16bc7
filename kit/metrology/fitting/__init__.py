"""Internal: fitting a model to measured points."""
