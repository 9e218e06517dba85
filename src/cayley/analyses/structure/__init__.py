"""What the input reaches and the output sees; cyclic and normal matrices."""
