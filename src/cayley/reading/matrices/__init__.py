"""Read matrices and vectors, typed by hand or pasted from MATLAB, NumPy, SymPy, Julia, Maple, Mathematica or TeX."""
