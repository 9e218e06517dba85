"""Read systems that are given by differential or difference equations and by block diagrams."""
