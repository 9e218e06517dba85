"""Private. Formulas that both print and evaluate, and equations that cannot be made unless they hold."""
