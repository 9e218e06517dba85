"""What a book, a paper or a student says, and whether it is true."""
