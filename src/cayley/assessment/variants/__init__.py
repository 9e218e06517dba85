"""Personal variants for a class: drawing them, keeping what was issued, and printing."""
