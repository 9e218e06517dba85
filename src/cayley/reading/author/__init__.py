"""The reader of the author's prose. It gives a pandoc tree that holds nothing which could act as code."""
