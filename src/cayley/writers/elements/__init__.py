"""The elements that several writers handle alike: equations, figures, listings and links."""
