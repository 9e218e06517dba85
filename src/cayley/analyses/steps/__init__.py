"""Pieces of derivation that several analyses share. Each has a macro in templates/steps/."""
