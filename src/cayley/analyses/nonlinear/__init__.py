"""Nonlinear state equations: where they rest, and how they behave near there."""
