"""Transfer matrices: their poles and zeros, fractions, Markov parameters and realisations."""
