"""The stability and the time response of a linear system."""
