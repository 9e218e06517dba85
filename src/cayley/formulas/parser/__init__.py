"""From TeX as people type it to a tree."""
