"""What a document keeps track of while its templates run."""
