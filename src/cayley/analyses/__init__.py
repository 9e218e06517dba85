"""Turn a system into derivations: values, checked equations and conditions, with no prose and no TeX."""
