"""Write boxes as TeX, Typst, MathML and Word. Every writer escapes the text that an author typed."""
