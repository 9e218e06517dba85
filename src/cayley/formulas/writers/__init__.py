"""Write boxes as TeX, Typst, MathML and Word. No writer copies typed text without escaping it."""
