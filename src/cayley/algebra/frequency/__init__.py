"""This package evaluates transfer functions on the stability boundary: magnitude, phase and encirclements."""
