"""Steps from the pieces of a document to the structure that the writers share."""
