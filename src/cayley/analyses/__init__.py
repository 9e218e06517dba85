"""Private. From a case to derivations: values, equations and conditions, with no prose and no TeX."""
