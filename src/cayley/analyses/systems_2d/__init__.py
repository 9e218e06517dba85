"""Two-dimensional systems, continuous in t and discrete in k."""
