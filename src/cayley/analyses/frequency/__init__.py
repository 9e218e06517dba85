"""The response to sinusoids."""
