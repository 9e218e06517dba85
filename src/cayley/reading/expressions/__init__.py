"""Read scalar expressions: text is tokenised, parsed to a syntax tree, checked for ambiguities, and evaluated."""
