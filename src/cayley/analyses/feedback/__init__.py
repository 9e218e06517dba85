"""The design of state-feedback and observer gains by pole placement."""
