"""How a system moves: its stability and its response."""
