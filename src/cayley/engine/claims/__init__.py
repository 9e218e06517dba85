"""Read the values that a book, a paper or a student claims, and judge whether they are true."""
