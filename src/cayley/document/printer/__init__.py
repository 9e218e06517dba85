"""Convert checked equations to formula trees that still hold as they are printed."""
