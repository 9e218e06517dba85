"""The runs of the two typesetters, Typst and pdflatex, with their fonts and their errors."""
