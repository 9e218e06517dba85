"""Where the input can take the state, and what the output tells of it."""
