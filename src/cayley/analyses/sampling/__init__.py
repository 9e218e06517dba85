"""The discretisation of a continuous-time system."""
