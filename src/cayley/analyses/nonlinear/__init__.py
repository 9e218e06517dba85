"""Nonlinear state equations: equilibria, linearisation, and Lyapunov's direct method."""
