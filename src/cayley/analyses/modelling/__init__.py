"""The derivation of a state model from differential or difference equations, a block diagram, or a transfer matrix."""
