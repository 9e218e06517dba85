"""Read a case that is given as Python objects, without importing NumPy, SciPy or python-control."""
