"""Controllers built on a gain: the optimal one, tracking, and the whole loop."""
