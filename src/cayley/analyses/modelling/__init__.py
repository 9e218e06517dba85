"""From a problem as it is set to a linear state model."""
