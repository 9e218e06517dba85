"""The public functions and classes, which `cayley` exports: `load`, `solve`, `derive` and `build`."""
