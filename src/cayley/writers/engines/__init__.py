"""Run the two typesetters, Typst and pdflatex, load their fonts and report their errors."""
