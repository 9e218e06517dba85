"""Derivation steps that several analyses share. Each is printed by a macro in templates/steps/."""
