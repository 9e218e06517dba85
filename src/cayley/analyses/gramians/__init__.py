"""Gramians and their uses: minimum-energy control, and the reconstruction of the initial state."""
