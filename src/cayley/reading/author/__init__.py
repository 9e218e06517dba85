"""The author's prose, from its source to a tree that holds nothing which could act as code."""
