"""From checked equations to formula trees that hold as they are printed."""
