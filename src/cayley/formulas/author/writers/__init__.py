"""From the tree to each output. No writer copies typed text without escaping it."""
