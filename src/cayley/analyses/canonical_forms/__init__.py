"""Canonical forms and changes of basis: the companion, Jordan and Smith forms, and the Kalman decomposition."""
