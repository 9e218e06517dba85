"""From differential and difference equations, and from transfer functions, to state equations."""
