"""The state that a document keeps while its templates are rendered."""
