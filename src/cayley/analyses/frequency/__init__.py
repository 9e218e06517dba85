"""The frequency response of a system, and the stability margins of a loop."""
