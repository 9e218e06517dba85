"""The sheet around the derivations: its problems and parts, their points, and the values in its prose."""
