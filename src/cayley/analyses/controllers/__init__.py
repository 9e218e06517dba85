"""Controller design by state feedback: pole placement, LQR, reference tracking, and the closed loop."""
