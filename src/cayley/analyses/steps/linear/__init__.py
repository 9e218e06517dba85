"""The working behind a rank, a kernel, an inverse and a linear system."""
