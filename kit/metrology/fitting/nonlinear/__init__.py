"""Internal: what `fit_curve` needs to read a model, find its minimum and work out its units."""
