"""Private. From the text of a case file to a `Case`, with a position for every fault."""
