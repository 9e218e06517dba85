"""This package converts equations and transfer functions to state equations, and analyses nonlinear models."""
