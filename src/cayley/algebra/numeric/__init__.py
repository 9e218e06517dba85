"""This package holds all approximation. Its module `precision` states the policy that the others follow."""
