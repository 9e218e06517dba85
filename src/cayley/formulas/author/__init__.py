"""The author's formulas, as TeX that every output can show."""
