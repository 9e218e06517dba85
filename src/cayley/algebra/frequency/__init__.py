"""A transfer function on the stability boundary: its magnitude, its continuous phase and its Nyquist plot."""
